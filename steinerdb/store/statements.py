"""The queries in cypher/, with their {{placeholders}} filled. Values always travel as parameters."""

import functools
import re
from pathlib import Path

from steinerdb.definition import RESERVED, Definition
from steinerdb.store.restriction import Rules

_PACKAGE = Path(__file__).parents[1]
FOLDER = _PACKAGE / "cypher" if (_PACKAGE / "cypher").is_dir() else _PACKAGE.parent / "cypher"
MOST_COUNTS = 32
UNRESTRICTED = Rules()
# The prefix of the properties of the first of $layers whose stamp the node n has, or null.
SLOT = "[layer IN $layers WHERE n[layer[0] + 'stamp'] = layer[1] + id(n) | layer[0]][0]"


def quoted(name: str) -> str:
    """A label, type or property name as Cypher text."""
    if not name or "\\" in name or "\0" in name:
        raise ValueError(f"{name!r} should have been refused by checked_name")
    return "`" + name.replace("`", "``") + "`"


@functools.lru_cache(maxsize=1024)
def statement(query: str, view: Definition | None = None, rules: Rules = UNRESTRICTED, /, **fragments: str) -> str:
    """The text of cypher/`query`.cypher for a graph. `fragments` are Cypher, built with `quoted`."""
    text = re.sub(r"\s*//.*", "", (FOLDER / f"{query}.cypher").read_text("utf-8")).strip()
    fillings = (_view_fragments(view) if view else {}) | fragments

    def filled(placeholder: re.Match[str]) -> str:
        name, *variables = placeholder[1].split()
        if name == "arcs":
            return _arcs(fillings["weight"], rules.toll(fillings["types"], *variables), *variables)
        return fillings[name] if name in fillings else str(getattr(rules, name)(fillings["types"], *variables))

    return re.sub(r"\{\{([\w ]+)\}\}", filled, text)


def together(*statements: str) -> str:
    """One statement, and so one round trip, out of several that each return one row."""
    return "".join(f"CALL {{\n{part}\n}}\n" for part in statements) + "RETURN *"


def any_of(names: tuple[str, ...]) -> str:
    return ":" + "|".join(map(quoted, names)) if names else ""


def _view_fragments(view: Definition) -> dict[str, str]:
    return {
        "labels": any_of(view.labels) or f":!{RESERVED}",
        # Our own nodes have no relationship to the user's, so a walk needs no check for them.
        "neighbour_labels": any_of(view.labels),
        "slot": SLOT,
        "types": any_of(view.types),
        "taxonomy": any_of(view.taxonomy),
        "weight": f"r.{quoted(view.weight)}" if view.weight else "null",
        "texts": " + ".join(["[]", *(f"coalesce(n.{quoted(name)}, [])" for name in view.text_properties)]),
        "counts": ", ".join(_counts(view)),
    }


def _arcs(weight: str, toll: str, tail: str, head: str) -> str:
    """For `LiveGraph.read_arcs`: a map of aggregates alone, so that there is a row even if there is no arc.

    A list would leave a missing weight out, so it comes as an empty map, which no property can be.
    """
    columns = [f"tails: collect(id({tail}))", f"heads: collect(id({head}))"]
    if weight != "null":
        columns += [f"weights: collect(coalesce({weight}, {{}}))"]
    if toll != "null":
        columns += [f"tolls: collect({toll})"]
    return f"{{{', '.join(columns)}}} AS arcs"


def _counts(view: Definition) -> list[str]:
    labels = [any_of((label,)) for label in sorted(view.labels)]
    types = [any_of((kind,)) for kind in sorted(view.types)]
    nodes = [f"COUNT {{ ({label}) }}" for label in labels]
    if len(labels or [""]) * len(types) > MOST_COUNTS:
        types = []
    links = [f"COUNT {{ ({label})-[{kind}]->() }}" for label in labels or [""] for kind in types or [""]]
    return [" + ".join(nodes) or f"COUNT {{ () }} - COUNT {{ (:{RESERVED}) }}", " + ".join(links)]
