"""Prints reference.md, from the declarations of the requests and the public classes. Run `make reference`."""

import dataclasses
import inspect
import json
import re
from collections.abc import Iterator
from typing import Any, get_type_hints

from pydantic import TypeAdapter

import steinerdb
from steinerdb import errors, results
from steinerdb.cli.fields import flag_names, is_argument
from steinerdb.graph_index import Index
from steinerdb.offline import Solved
from steinerdb.requests import kinds, shared, verbs
from steinerdb.requests.fields import Declared, declared_fields
from steinerdb.requests.indexing import BuildRequest

REQUESTS = {
    "connect": verbs.ConnectRequest,
    "collect": verbs.CollectRequest,
    "distance": verbs.DistanceRequest,
    "distances": verbs.DistancesRequest,
    "nearest": verbs.NearestRequest,
    "context": verbs.ContextRequest,
    "find": verbs.FindRequest,
    "index build": BuildRequest,
}
GROUPS = {
    "Searching": shared.SearchRequest,
    "Time": shared.Timed,
    "Budgets": shared.Budgets,
    "Filters": shared.Filters,
    "Paths": shared.PathFilters,
    "Prices": shared.Prices,
    "Properties": shared.Shown,
    "Edges": shared.ShownWithEdges,
    "Scans": shared.Request,
}
INTRODUCTION = """\
# Reference

`make reference` writes this page from the code. [requests.md](requests.md) explains names, keywords and errors.

A request field is a Python argument, a flag and a field of a `batch` line. `distances` is for Python alone, and
`index build` is no verb of `batch`. All of this page is public, and keeps working in later releases. So are
the three [retrievers](agents.md#retrievers), and no other name in the package."""
FLAGS = """\
## Mappings and conditions as flags

Each of these flags may be repeated. [files.md](files.md#names-and-prizes) has `--terminals-file` and `--prizes`.

| Typed | Stands for |
| --- | --- |
| `--direction out` | `"direction": "out"` |
| `--direction PAID=out`, `--type-cost USES=0.2`, `collect EGFR=9.5` | An entry of a mapping, split at the last `=` |
| `--param least=1000`, `--param 'city="Oslo"'` | An entry of `parameters`, split at the first `=`, with JSON after it |
| `--where '[PAID].amount >= 1000'` | A condition on a type. The value is JSON, so text and dates need double quotes. |
| `--where ':Account.country in ["NL", "BE"]'` | One on a label. Backticks quote a label or property with odd signs. |
| `--where '{"type": "PAID", ...}'` | A condition as JSON, or a list of them |"""
RESULTS = """\
They are frozen. All but the last two have `to_dict()`, which gives their JSON. An answer or a tree also has
`to_text()`, `to_pandas()`, `to_networkx()` and `save(path)`: see [output.md](output.md)."""


def page() -> str:
    return "\n\n".join([INTRODUCTION, *_requests(), FLAGS, *_calls(), *_results()]) + "\n"


def _requests() -> Iterator[str]:
    yield "## Requests"
    for name, model in REQUESTS.items():
        groups = [title for title, group in GROUPS.items() if issubclass(model, group)]
        own = [field for field in declared_fields(model) if _declarer(model, field) not in GROUPS.values()]
        yield from (f"### {name}", _table(model, own))
        if groups:
            yield "It also has " + ", ".join(f"[{title}](#{title.lower()})" for title in groups) + "."
    yield "## Shared fields"
    for title, group in GROUPS.items():
        own = [field for field in declared_fields(group) if _declarer(group, field) is group]
        yield from (f"### {title}", _table(group, [field for field in own if field.name != "method"]))


def _declarer(model: type, field: Declared) -> type:
    return next(base for base in model.__mro__ if field.name in inspect.get_annotations(base))


def _table(model: type, fields: list[Declared]) -> str:
    annotated = get_type_hints(model, include_extras=True)
    rows = [["Field", "Flag", "Value", "Default", "Meaning"], ["---"] * 5]
    for field in fields:
        options = [flag for flag in field.flags if not is_argument(field, flag)]
        places = ["by position"] if field.is_positional else []
        places += [f"`{name}`" for flag in options for name in flag_names(field, flag)]
        value = _value(TypeAdapter(annotated[field.name]).json_schema())
        rows.append([f"`{field.name}`", ", ".join(places), value, _default(field), field.description])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _default(field: Declared) -> str:
    if field.is_required:
        return "required"
    return "none" if field.default in (None, ()) or callable(field.default) else f"`{json.dumps(field.default)}`"


def _value(schema: dict[str, Any]) -> str:
    """A JSON schema in a few words."""
    if forms := schema.get("anyOf") or schema.get("oneOf"):
        if {"$ref": "#/$defs/ByKey"} in forms:
            return "name"
        return " or ".join(_value(form) for form in forms if form.get("type") != "null")
    if "const" in schema:
        return f"`{json.dumps(schema['const'])}`"
    match schema.get("type"):
        case "array" if schema["items"].get("type") == "array":
            return f"list of pairs of names, up to {schema['maxItems']:,}"
        case "array":
            return f"list of {_value(schema['items'])}s, up to {schema['maxItems']:,}"
        case "integer" if schema["maximum"] < kinds.LARGEST_INTEGER:
            return f"whole number, {schema['minimum']} to {schema['maximum']:,}"
        case "integer":
            return f"whole number, {schema['minimum']} or more"
        case "number":
            return f"number, {schema['minimum']:g} or more"
        case "object" if isinstance(entry := schema.get("additionalProperties"), dict):
            return f"mapping to {_value(entry)}"
        case "boolean":
            return "true or false"
        case "string":
            return "text"
    return "object"


def _calls() -> Iterator[str]:
    yield "## Python"
    yield "`from steinerdb import ...` gives " + ", ".join(f"`{name}`" for name in steinerdb.__all__) + "."
    for owner in (steinerdb.SteinerDB, steinerdb.Graph, Index):
        yield from (f"### {owner.__name__}", inspect.getdoc(owner) or "")
        members = {name: getattr(owner, name) for base in reversed(owner.__mro__) for name in vars(base)}
        yield _code(_stub(name, member) for name, member in members.items() if not name.startswith("_"))
    yield from ("### solve", _code([_stub("solve", steinerdb.solve)]))
    yield "### SteinerDBError"
    yield f"{inspect.getdoc(steinerdb.SteinerDBError)} `unresolved` lists the names at fault."


def _stub(name: str, member: Any) -> str:
    """The arguments that are a request's fields stand in its table above."""
    description = inspect.getdoc(member) or ""
    if isinstance(member, property):
        heading = name
    else:
        signature = inspect.signature(member)
        parameters = [one.replace(annotation=one.empty) for one in signature.parameters.values() if one.name != "self"]
        if hasattr(member, "__signature__"):
            parameters = [one for one in parameters if one.kind is not one.KEYWORD_ONLY]
            parameters.append(inspect.Parameter("fields", inspect.Parameter.VAR_KEYWORD))
            description, _, _of_fields = description.rpartition("\n\n")
        shown = re.sub(r"<function (\w+) .*?>", r"\1", str(inspect.Signature(parameters)))
        returned = getattr(signature.return_annotation, "__name__", signature.return_annotation)
        heading = f"{name}{shown} -> {returned}"
    return "\n".join([heading, *(f"    {line}" for line in description.splitlines() if line)])


def _results() -> Iterator[str]:
    yield from ("## Results", RESULTS)
    classes = [one for one in vars(results).values() if dataclasses.is_dataclass(one) and one is not errors.Unresolved]
    yield _code(map(_fields, [*classes, errors.Unresolved, Solved]))


def _fields(result: type) -> str:
    """Its heading and its fields, as the source has them."""
    source = inspect.getsource(result)
    heading = re.sub(r"\(_\w+\)", "", re.findall(r"^class .*", source, re.MULTILINE)[0])
    return "\n".join([heading, *re.findall(r"^    \w+: .*", source, re.MULTILINE)])


def _code(parts: Any) -> str:
    return "```\n" + "\n\n".join(parts) + "\n```"


if __name__ == "__main__":
    print(page(), end="")
