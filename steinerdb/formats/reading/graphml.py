"""GraphML, read as a stream so that each node and edge keeps its line."""

from dataclasses import dataclass, field
from xml.parsers import expat

from steinerdb.formats.reading.headers import KINDS
from steinerdb.formats.reading.table import Table
from steinerdb.formats.reading.values import attribute_header, table_of_records
from steinerdb.formats.text import file_fault


@dataclass(slots=True)
class _Element:
    """A key, a node or an edge."""

    line: int
    attributes: dict[str, str]
    data: dict[str, str] = field(default_factory=dict)  # by key id


def read_graphml(file: str, content: bytes | str) -> tuple[Table, Table]:
    document = _Document(file)
    try:
        document.parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        problem = f"is not well-formed XML ({error}). Export it again."
        raise file_fault(file, document.parser.CurrentLineNumber, problem) from error
    return document.table("edge", ("source", "target")), document.table("node", ("id",))


class _Document:
    def __init__(self, file: str) -> None:
        self._file = file
        self._elements: dict[str, list[_Element]] = {"key": [], "node": [], "edge": []}
        self._open: list[tuple[str, _Element]] = []
        self._text: list[str] = []
        self._graphs = 0
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = lambda *_: self._refuse("declares an XML entity. Write its value in place.")

    def table(self, tag: str, roles: tuple[str, ...]) -> Table:
        keys = [key for key in self._elements["key"] if key.attributes.get("for", "all") in (tag, "all")]
        ids = [key.attributes.get("id", "") for key in keys]
        names = {id_: key.attributes.get("attr.name", id_) for id_, key in zip(ids, keys, strict=True)}
        defaults = {id_: key.data["default"] for id_, key in zip(ids, keys, strict=True) if key.data}
        elements = self._elements[tag]
        table = table_of_records(
            self._file,
            {role: [element.attributes.get(role) for element in elements] for role in roles},
            [{names.get(id_, id_): text for id_, text in (defaults | element.data).items()} for element in elements],
            [element.line for element in elements],
        )
        for id_, key in zip(ids, keys, strict=True):
            table.kinds[attribute_header(names[id_], roles)] = KINDS.get(key.attributes.get("attr.type", ""), "")
        return table

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, element = name.rpartition(":")[2], _Element(self.parser.CurrentLineNumber, attributes)
        self._graphs += tag == "graph" and len(self._open) == 1
        if not self._open and tag != "graphml":
            self._refuse(f"is XML that begins with <{name}>, not GraphML. Export it as GraphML or CSV.")
        if tag == "hyperedge":
            self._refuse("has a hyperedge. Make it a node, with an edge to each of its ends.")
        if self._graphs > 1:
            self._refuse("begins a second graph. Save each in a file of its own.")
        if tag in self._elements:
            self._elements[tag].append(element)
        self._open.append((tag, element))
        self._text.clear()

    def _end(self, _: str) -> None:
        (tag, element), text = self._open.pop(), "".join(self._text)
        self._text.clear()
        if tag in ("data", "default", "NodeLabel") and text.strip():
            owner = next((element for tag, element in reversed(self._open) if tag in self._elements), None)
            if owner:  # yEd keeps a node's name in its drawing
                owner.data.setdefault("name" if tag == "NodeLabel" else element.attributes.get("key", tag), text)

    def _refuse(self, problem: str) -> None:
        raise file_fault(self._file, self.parser.CurrentLineNumber, problem)
