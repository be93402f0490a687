"""GraphML, for Gephi, yEd and Cytoscape."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from steinerdb.formats.writing.contents import as_text, contents, flat, left_out
from steinerdb.formats.writing.summary import Json

_TYPES: list[tuple[str, set[type]]] = [("boolean", {bool}), ("long", {int}), ("double", {int, float})]
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml(answer: Json) -> str:
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    graph = Element("graph", edgedefault="directed")
    nodes, edges = contents(answer)
    _add(root, graph, "node", nodes, {"id": "key"})
    _add(root, graph, "edge", edges, {"source": "source", "target": "target"})
    if "left_out" in answer:
        SubElement(root, "key", {"id": "left_out", "for": "graph", "attr.name": "left_out", "attr.type": "string"})
        SubElement(graph, "data", key="left_out").text = as_text(left_out(answer))
    root.append(graph)
    indent(root)
    text = tostring(root, encoding="unicode").replace("\r", "&#13;")  # a bare one would be read as a line feed
    text = _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _add(root: Element, graph: Element, kind: str, items: list[Json], attributes: dict[str, str]) -> None:
    """`attributes` names the fields that belong in the tag. The others are declared, and written as data."""
    rows = [{name: value for name, value in flat(item).items() if value is not None} for item in items]
    names = dict.fromkeys(name for row in rows for name in row if name not in attributes.values())
    ids = {name: f"{kind}{place}" for place, name in enumerate(names)}
    for name in names:
        found = {type(row[name]) for row in rows if name in row}
        declared = next((word for word, types in _TYPES if found <= types), "string")
        SubElement(root, "key", {"id": ids[name], "for": kind, "attr.name": name, "attr.type": declared})
    for row in rows:
        element = SubElement(graph, kind, {attribute: row.pop(field) for attribute, field in attributes.items()})
        for name, value in row.items():
            SubElement(element, "data", key=ids[name]).text = as_text(value)
