"""The public surface of whichever steinerdb is imported, as lines that a later release must still have."""

import dataclasses
import inspect
import re
from pathlib import Path

import typer

import steinerdb
from steinerdb import errors, results
from steinerdb.cli import app
from steinerdb.graph_index import Index
from steinerdb.graphrag import SteinerRetriever
from steinerdb.offline import Solved

RETURNED = ["Column", "GraphInfo", "IndexStatus", "LoadReport", "Part", "Stats"]


def surface():
    public = [getattr(steinerdb, name) for name in steinerdb.__all__]
    reached = [Index, Solved, errors.Unresolved, *(getattr(results, name) for name in RETURNED)]
    lines = [line for thing in public + reached for line in _python(thing)]
    lines += _arguments("SteinerRetriever", SteinerRetriever.__init__)
    lines += _arguments("SteinerRetriever.get_search_results", SteinerRetriever.get_search_results)
    lines += _flags("steinerdb", typer.main.get_command(app))
    source = "".join(file.read_text("utf-8") for file in Path(steinerdb.__file__).parent.rglob("*.py"))
    lines += [f"error {code}" for code in re.findall(r'SteinerDBError\(\s*"(\w+)"', source)]
    return sorted(set(lines))


def _python(thing):
    if inspect.isfunction(thing):
        yield from _arguments(thing.__name__, thing)
        return
    for field in dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ():
        yield f"{thing.__name__}.{field.name}"
    for name, member in inspect.getmembers(thing):
        if not name.startswith("_") and not hasattr(Exception, name):
            yield f"{thing.__name__}.{name}"
            if inspect.isroutine(member):
                yield from _arguments(f"{thing.__name__}.{name}", member)


def _arguments(name, function):
    """A new argument that is required changes the line of the required ones."""
    parameters = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    yield f"{name} needs {[one.name for one in parameters if one.default is one.empty]}"
    for place, one in enumerate(parameters):
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {one.name} at {place}"
        if one.default is not one.empty:
            yield f"{name} takes {one.name}={getattr(one.default, '__name__', None) or repr(one.default)}"


def _flags(name, command):
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    for place, one in enumerate(arguments):
        yield f"{name} takes at {place} {_form(one)}"
    for one in command.params:
        for flag in [*one.opts, *one.secondary_opts] if one not in arguments else ():
            yield f"{name} {flag} {_form(one)}"
    for word, subcommand in getattr(command, "commands", {}).items():
        yield f"{name} {word}"
        yield from _flags(f"{name} {word}", subcommand)


def _form(parameter):
    kind = "switch" if getattr(parameter, "is_flag", False) else "value"
    if parameter.multiple or parameter.nargs == -1:
        kind += "..."
    return f"{kind}, required" if parameter.required else f"{kind}, default {parameter.default!r}"
