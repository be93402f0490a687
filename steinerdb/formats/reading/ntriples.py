"""N-Triples. A triple of resources is a relationship, and one with a literal is a property of its subject."""

import io
import re

from steinerdb.formats.reading.table import Table
from steinerdb.formats.reading.values import table_of_records
from steinerdb.formats.text import file_fault

RESOURCE = r"<[^<>\s]+>|_:[^\s<]*[^\s<.]"
TRIPLE = re.compile(
    rf'\s*({RESOURCE})\s*(<[^<>\s]+>)\s*(?:({RESOURCE})|"((?:[^"\\]|\\.)*)"(?:@[\w-]+|\^\^<[^<>\s]+>)?)\s*\.\s*(?:#.*)?\s*'
)
ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4}|.)")
CONTROLS = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f"}


def read_ntriples(file: str, text: str) -> tuple[Table, Table]:
    edges = Table(file, {"source": [], "type": [], "target": []}, lines := list[int]())
    first_lines: dict[str, int] = {}
    literals: dict[str, dict[str, str]] = {}
    for line, row in enumerate(io.StringIO(text, newline=None), 1):
        if not row.strip() or row.lstrip().startswith("#"):
            continue
        if not (match := TRIPLE.fullmatch(row)):
            raise file_fault(file, line, f"{row.strip()[:200]!r} is not a triple. Save the file as N-Triples.")
        subject, predicate, target = (_unescaped((term or "").strip("<>")) for term in match.groups()[:3])
        for key in filter(None, (subject, target)):
            first_lines.setdefault(key, line)
        if target:
            for cells, term in zip(edges.columns.values(), (subject, predicate, target), strict=True):
                cells.append(term)
            lines.append(line)
        else:
            name = re.split("[/#]", predicate.rstrip("/#"))[-1]
            name = "name" if name in ("label", "prefLabel") else name
            record, value = literals.setdefault(subject, {}), _unescaped(match[4])
            record[name] = f"{record[name]}; {value}" if name in record else value
    records = [literals.get(key, {}) for key in first_lines]
    nodes = table_of_records(file, {"id": list(first_lines)}, records, list(first_lines.values()))
    nodes.kinds.clear()  # a literal that reads as a number becomes one
    return edges, nodes


def _unescaped(term: str) -> str:
    if "\\" not in term:
        return term
    text = ESCAPE.sub(lambda m: chr(int(m[1][1:], 16)) if len(m[1]) > 1 else CONTROLS.get(m[1], m[1]), term)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")  # some writers escape in pairs
