"""What takes part in a run: steinerdb's methods, libraries that hold the graph in memory, and the server's own."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple

from steinerdb.bench.questions import Question, largest_component
from steinerdb.errors import SteinerDBError
from steinerdb.graph import Graph
from steinerdb.kernels.graphs import edges
from steinerdb.kernels.warm_up import warm_up
from steinerdb.store.neo4j.cursor import Cursor

Measured = dict[str, Any]  # `values`: the costs or distances found; and whatever was counted
Ask = Callable[[Question], Measured]


def values_of(answer: dict[str, Any]) -> list[float]:
    """The costs of its trees, the distances of its matches, or its distance."""
    found = answer.get("trees") or answer.get("matches") or [answer]
    return [value for one in found if (value := one.get("cost", one.get("distance"))) is not None]


@contextmanager
def method(graph: Graph, name: str) -> Iterator[Ask]:
    def ask(question: Question) -> Measured:
        fields = question.request | {"method": name}
        answer = getattr(graph, fields.pop("op"))(**fields).to_dict()
        stats = answer["stats"]
        return {"values": values_of(answer), "round_trips": stats["round_trips"], "arcs": stats["arcs_read"]}

    warm_up()
    yield ask


@contextmanager
def networkx(cursor: Cursor) -> Iterator[Ask]:
    import networkx as nx  # noqa: PLC0415 (start-up: networkx)

    ids, whole = largest_component(cursor)
    tails, heads, weights = edges(whole)
    copy = nx.Graph()
    copy.add_weighted_edges_from(zip(ids[tails].tolist(), ids[heads].tolist(), weights.tolist(), strict=True))

    def ask(question: Question) -> Measured:
        if not all(node in copy for node in question.nodes):
            return {"values": []}
        if question.request["op"] == "distance":
            return {"values": [nx.bidirectional_dijkstra(copy, *question.nodes)[0]]}
        return {"values": [nx.approximation.steiner_tree(copy, question.nodes).size("weight")]}

    yield ask


@contextmanager
def rustworkx(cursor: Cursor) -> Iterator[Ask]:
    import rustworkx as rx  # noqa: PLC0415 (an extra)

    ids, whole = largest_component(cursor)
    copy = rx.PyGraph()
    places = dict(zip(ids.tolist(), copy.add_nodes_from(range(len(ids))), strict=True))
    copy.add_edges_from(list(zip(*(column.tolist() for column in edges(whole)), strict=True)))

    def ask(question: Question) -> Measured:
        nodes = [places[node] for node in question.nodes if node in places]
        if len(nodes) < len(question.nodes):
            return {"values": []}
        if question.request["op"] == "distance":
            return {"values": list(rx.dijkstra_shortest_path_lengths(copy, nodes[0], float, goal=nodes[1]).values())}
        return {"values": [sum(rx.steiner_tree(copy, nodes, float).edges())]}

    yield ask


@contextmanager
def cypher(cursor: Cursor) -> Iterator[Ask]:
    yield lambda question: cursor.read("bench/shortest_path", ids=question.nodes)


@contextmanager
def apoc(cursor: Cursor) -> Iterator[Ask]:
    view = cursor.definition
    parameters = {"types": "|".join(view.types), "weight": view.weight or "_steinerdb_none"}
    yield lambda question: cursor.read("bench/apoc_dijkstra", ids=question.nodes, **parameters)


@contextmanager
def gds_projected(cursor: Cursor) -> Iterator[Ask]:
    view, name = cursor.definition, f"steinerdb_bench_{secrets.token_hex(4)}"
    weight = {"weight": {"property": view.weight, "defaultValue": 1.0}} if view.weight else {}
    types = {
        f"type{number}": {"type": kind, "orientation": "UNDIRECTED", "properties": weight}
        for number, kind in enumerate(view.types or ["*"])
    }
    options = {"relationshipWeightProperty": "weight"} if weight else {}

    def ask(question: Question) -> Measured:
        file = "bench/gds_dijkstra" if question.request["op"] == "distance" else "bench/gds_steiner"
        return cursor.read(file, name=name, ids=question.nodes, options=options)

    cursor.read("bench/gds_project", name=name, labels=list(view.labels) or "*", types=types)
    try:
        yield ask
    finally:
        cursor.read("bench/gds_drop", name=name)


@contextmanager
def gds(cursor: Cursor) -> Iterator[Ask]:
    """It projects for every question, as it must to be true of the live graph."""

    def ask(question: Question) -> Measured:
        with gds_projected(cursor) as projected:
            return projected(question)

    yield ask


class Peer(NamedTuple):
    enter: Callable[[Cursor], AbstractContextManager[Ask]]
    verbs: tuple[str, ...]


PEERS = {
    "networkx": Peer(networkx, ("connect", "distance")),
    "rustworkx": Peer(rustworkx, ("connect", "distance")),
    "cypher": Peer(cypher, ("distance",)),
    "apoc": Peer(apoc, ("distance",)),
    "gds": Peer(gds, ("connect", "distance")),
    "gds-projected": Peer(gds_projected, ("connect", "distance")),
}


def check_peer(name: str, questions: list[Question]) -> None:
    if name not in PEERS:
        raise SteinerDBError("invalid_request", f"There is no peer {name!r}. The peers are {', '.join(PEERS)}.")
    if any(one.request.get("op") not in PEERS[name].verbs or one.request.get("keywords") for one in questions):
        verbs = " and ".join(PEERS[name].verbs)
        raise SteinerDBError("invalid_request", f"The peer {name} answers only {verbs}, without keywords.")
