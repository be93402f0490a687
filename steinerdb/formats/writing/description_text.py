"""The JSON of `describe` as a few lines for a language model."""

from collections.abc import Callable
from itertools import accumulate

from steinerdb.formats.plain import as_literal
from steinerdb.formats.writing.answer_text import abridged
from steinerdb.formats.writing.summary import Json

# What a prompt can spare. The JSON has the rest.
MOST_LINES = 25  # of labels, and of types
MOST_PROPERTIES = 12
MOST_JOINS = 3
RARER_CHARACTERS = 800  # for the bare names of those that get no line


def description_text(described: Json) -> str:
    name = f"Graph {as_literal(described['graph'])}" if described["graph"] else "The database"
    sizes = [f"{described[what]:,} {what}" for what in ("nodes", "relationships") if described[what] is not None]
    lines = [f"{name} has {' and '.join(sizes) or 'not been read'}."]
    if described.get("graphs"):
        lines.append(f"Its stored graphs, which `graph` chooses: {as_literal(described['graphs'])}.")
    if definition := described["definition"]:
        weight = f"its {definition['weight_as']} `{definition['weight']}`" if definition["weight"] else "1"
        texts = ", ".join(f"`{one}`" for one in definition["text"] or ["name"])
        lines.append(f"A relationship is weighed by {weight}. Keywords are words of {texts}, or a :Label.")
    if described["examples"]:
        lines.append(f"Nodes have names such as {as_literal(described['examples'])}.")
    lines += _section("Labels", described["labels"], _label)
    lines += _section("Relationship types", described["types"], _type)
    return "\n".join([*lines, *(f"Warning: {warning}" for warning in described["warnings"])])


def _section(title: str, entries: list[Json], line: Callable[[Json], str]) -> list[str]:
    lines = [f"{title}:", *(f"- {line(entry)}" for entry in entries[:MOST_LINES])]
    if rarer := entries[MOST_LINES:]:
        names = [entry["name"] for entry in rarer]
        fitting = sum(length <= RARER_CHARACTERS for length in accumulate(map(len, names)))
        lines.append(f"- Rarer ones: {abridged(names, fitting)}")
    return lines if entries else []


def _label(entry: Json) -> str:
    properties = [f"{name} ({kind})" for name, kind in entry["properties"].items()]
    line = f"{entry['name']}: {'about ' if entry['estimated'] else ''}{entry['count']:,}"
    return f"{line}, with {abridged(properties, MOST_PROPERTIES)}" if properties else line


def _type(entry: Json) -> str:
    parts = [_label(entry)]
    if joins := [f"({one['source'] or ''})->({one['target'] or ''})" for one in entry["joins"]]:
        parts.append(abridged(joins, MOST_JOINS))
    if example := entry["example"]:
        parts.append(f"as {as_literal(example['source'])}->{as_literal(example['target'])}")
    return "; ".join(parts)
