"""The questions of a run: drawn from the largest component, or read from a file."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from steinerdb.arrays import Csr, Ids
from steinerdb.errors import SteinerDBError
from steinerdb.formats.text import file_fault, read_text
from steinerdb.graph import Graph
from steinerdb.index.lists import carriers_by_keyword
from steinerdb.kernels.graphs import components, csr, induced
from steinerdb.ledger import Ledger
from steinerdb.progress import silent
from steinerdb.query.opening import open_graph
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.details import read_details
from steinerdb.store.neo4j.scan import scan, scan_texts


@dataclass(frozen=True, slots=True)
class Question:
    request: dict[str, Any]  # a line of `batch`
    nodes: list[int]  # the ids of the nodes that it names, for the peers
    optimum: float | None = None


def cursor_of(graph: Graph) -> Cursor:
    """For reading the whole graph, as the peers do."""
    return graph._store.cursor(open_graph(graph._store, Ledger()).entry)


def largest_component(cursor: Cursor) -> tuple[Ids, Csr]:
    """The ids of its nodes, and its edges. The peers refuse a graph of several components."""
    ids, arcs = scan(cursor, silent)
    if not len(ids):
        raise SteinerDBError("empty_graph", "The graph has no nodes to ask about. Load some, or check its labels.")
    component = components(whole := csr(len(ids), arcs.tails, arcs.heads, arcs.weights))
    kept = component == np.bincount(component).argmax()
    return ids[kept], induced(whole, kept)[0]


def drawn(graph: Graph, verb: str, count: int, terminals: int | None, seed: int) -> list[Question]:
    """3 to 7 terminals unless told; words by their frequency; k from 1 to 128."""
    cursor, random = cursor_of(graph), np.random.default_rng(seed)
    ids, _ = largest_component(cursor)
    carriers = carriers_by_keyword(scan_texts(cursor, ids, silent), len(ids)) if verb == "nearest" else {}
    if verb == "nearest" and not carriers:
        raise SteinerDBError("invalid_request", "The graph has no keywords to ask for. Define its text.")
    keywords, frequencies = list(carriers), np.cumsum([len(nodes) for nodes in carriers.values()])

    questions = []
    for _ in range(count):
        size = _named_nodes(verb, terminals, random)
        nodes = random.choice(ids, size, replace=size > len(ids)).tolist()
        found = read_details(cursor, nodes, [], ()).nodes
        names = [{"element_id": found[node].element_id} for node in nodes]
        request: dict[str, Any] = (
            {"terminals": names} if verb == "connect" else dict(zip(["source", "target"], names, strict=False))
        )
        if verb == "nearest":
            keyword = keywords[np.searchsorted(frequencies, random.integers(frequencies[-1]), side="right")]
            request |= {"keywords": keyword, "k": 2 ** int(random.integers(8))}
        questions.append(Question({"op": verb, **request}, nodes))
    return questions


def _named_nodes(verb: str, terminals: int | None, random: np.random.Generator) -> int:
    if verb == "connect":
        return terminals or int(random.integers(3, 8))
    return 2 if verb == "distance" else 1


def read(graph: Graph, file: Path) -> list[Question]:
    """Lines of `batch`, each with its optimum in `expect` if that is known."""
    questions = []
    for line, text in enumerate(read_text(file).splitlines(), 1):
        try:
            request = dict(json.loads(text or "{}"))
        except (ValueError, TypeError) as error:
            raise file_fault(str(file), line, "is not a JSON object.") from error
        optimum = request.pop("expect", None)
        if request:
            names = [*request.get("terminals", ()), *(request[end] for end in ("source", "target") if end in request)]
            nodes = [fitting[0].id for fitting in open_graph(graph._store, Ledger(), names).find_named() if fitting]
            questions.append(Question(request, nodes, optimum if isinstance(optimum, int | float) else None))
    if not questions:
        raise file_fault(str(file), None, "has no questions. Give one line of `batch` for each.")
    return questions
