"""The statements in cypher/, with their {{placeholders}} filled. Values always travel as parameters."""

import functools
import re
from pathlib import Path

from steinerdb.definition import RESERVED, Definition
from steinerdb.store.neo4j import conditions
from steinerdb.store.neo4j.relationships import arc_columns, link_columns
from steinerdb.store.scope import Scope

_PACKAGE = Path(__file__).parents[2]
FOLDER = _PACKAGE / "cypher" if (_PACKAGE / "cypher").is_dir() else _PACKAGE.parent / "cypher"
MOST_COUNTS = 32  # pairs of label and type: beyond that, types go uncounted. A stored index holds counts made this way.
ANY = [""]  # a pattern that names no label, or no type
WHOLE_GRAPH = Scope()


def quoted(name: str) -> str:
    """A label, type or property name as Cypher text."""
    if not name or "\\" in name or "\0" in name:
        raise ValueError(f"{name!r} should have been refused by checked_name")
    return "`" + name.replace("`", "``") + "`"


def statement(file: str, definition: Definition | None = None, scope: Scope = WHOLE_GRAPH, /, **fragments: str) -> str:
    """The text of cypher/`file`.cypher for a graph. `fragments` are Cypher, built with `quoted`."""
    if scope.alters_distances:
        return _filled(file, definition, scope, fragments)
    return _for_whole_graph(file, definition, **fragments)


@functools.lru_cache
def _for_whole_graph(file: str, definition: Definition | None, /, **fragments: str) -> str:
    """Most requests send the same few texts, and filling them anew would take 2% of a short one."""
    return _filled(file, definition, WHOLE_GRAPH, fragments)


def _filled(file: str, definition: Definition | None, scope: Scope, fragments: dict[str, str]) -> str:
    fillings = (_definition_fragments(definition) if definition else {}) | fragments

    def filled(placeholder: re.Match[str]) -> str:
        name, *variables = placeholder[1].split()
        if name in fillings:
            return fillings[name]
        if name == "arcs":
            return arc_columns(scope, fillings["types"], fillings["weight"], *variables)
        if name == "further_columns":
            return "".join(f", {column}" for column in link_columns(scope, fillings["types"], *variables).values())
        return conditions.PLACEHOLDERS[name](scope, fillings["types"], *variables)

    # One pass, so that a filling which looks like a placeholder stays as it is.
    return re.sub(r"\{\{([\w ]+)\}\}", filled, _template(file))


def together(*statements: str) -> str:
    """One statement, and so one round trip, out of several that each return one row."""
    return "".join(f"CALL {{\n{part}\n}}\n" for part in statements) + "RETURN *"


def any_of(names: tuple[str, ...]) -> str:
    return ":" + "|".join(map(quoted, names)) if names else ""


@functools.cache
def _template(file: str) -> str:
    """Without its comments."""
    return re.sub(r"\s*//.*", "", (FOLDER / f"{file}.cypher").read_text("utf-8")).strip()


@functools.lru_cache
def _definition_fragments(definition: Definition) -> dict[str, str]:
    return {
        "labels": any_of(definition.labels) or f":!{RESERVED}",
        # Our own nodes have no relationship to the user's, so a walk needs no check for them.
        "neighbour_labels": any_of(definition.labels),
        "types": any_of(definition.types),
        "taxonomy": any_of(definition.taxonomy),
        "weight": f"r.{quoted(definition.weight)}" if definition.weight else "null",
        "texts": " + ".join(["[]", *(f"coalesce(n.{quoted(name)}, [])" for name in definition.text_properties)]),
        "counts": ", ".join(_counts(definition)),
    }


def _counts(definition: Definition) -> list[str]:
    labels = [any_of((label,)) for label in sorted(definition.labels)]
    types = [any_of((kind,)) for kind in sorted(definition.types)]
    nodes = [f"COUNT {{ ({label}) }}" for label in labels]
    if len(labels or ANY) * len(types) > MOST_COUNTS:
        types = []
    links = [f"COUNT {{ ({label})-[{kind}]->() }}" for label in labels or ANY for kind in types or ANY]
    return [" + ".join(nodes) or f"COUNT {{ () }} - COUNT {{ (:{RESERVED}) }}", " + ".join(links)]
