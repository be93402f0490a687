"""What takes part in a run: steinerdb's methods, libraries that hold the graph in memory, and the server's own."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from steinerdb.bench.questions import Question, largest_component
from steinerdb.database import SteinerDB
from steinerdb.errors import SteinerDBError
from steinerdb.graph import Graph
from steinerdb.kernels.graphs import edges
from steinerdb.kernels.warm_up import warm_up
from steinerdb.store.live import LiveGraph

Row = dict[str, Any]  # `values`: the costs or distances found; and whatever was counted
Ask = Callable[[Question], Row]


@contextmanager
def method(db: SteinerDB, graph: Graph, name: str) -> Iterator[Ask]:
    def ask(question: Question) -> Row:
        fields = question.request | {"method": name}
        answer = getattr(graph, fields.pop("op"))(**fields).to_dict()
        found = answer.get("trees") or answer.get("matches") or [answer]
        values = [value for one in found if (value := one.get("cost", one.get("distance"))) is not None]
        return {"values": values, "round_trips": answer["stats"]["round_trips"], "arcs": answer["stats"]["arcs_read"]}

    warm_up()
    yield ask


@contextmanager
def networkx(live: LiveGraph) -> Iterator[Ask]:
    import networkx as nx

    ids, whole = largest_component(live)
    tails, heads, weights = edges(whole)
    copy = nx.Graph()
    copy.add_weighted_edges_from(zip(ids[tails].tolist(), ids[heads].tolist(), weights.tolist(), strict=True))

    def ask(question: Question) -> Row:
        if not all(node in copy for node in question.nodes):
            return {"values": []}
        if question.request["op"] == "distance":
            return {"values": [nx.bidirectional_dijkstra(copy, *question.nodes)[0]]}
        return {"values": [nx.approximation.steiner_tree(copy, question.nodes).size("weight")]}

    yield ask


@contextmanager
def rustworkx(live: LiveGraph) -> Iterator[Ask]:
    import rustworkx as rx

    ids, whole = largest_component(live)
    copy = rx.PyGraph()
    places = dict(zip(ids.tolist(), copy.add_nodes_from(range(len(ids))), strict=True))
    copy.add_edges_from(list(zip(*(column.tolist() for column in edges(whole)), strict=True)))

    def ask(question: Question) -> Row:
        nodes = [places[node] for node in question.nodes if node in places]
        if len(nodes) < len(question.nodes):
            return {"values": []}
        if question.request["op"] == "distance":
            return {"values": list(rx.dijkstra_shortest_path_lengths(copy, nodes[0], float, goal=nodes[1]).values())}
        return {"values": [sum(rx.steiner_tree(copy, nodes, float).edges())]}

    yield ask


@contextmanager
def cypher(live: LiveGraph) -> Iterator[Ask]:
    yield lambda question: live.read("peer_shortest_path", ids=question.nodes)


@contextmanager
def apoc(live: LiveGraph) -> Iterator[Ask]:
    view = live.definition
    parameters = {"types": "|".join(view.types), "weight": view.weight or "_steinerdb_none"}
    yield lambda question: live.read("peer_apoc_dijkstra", ids=question.nodes, **parameters)


@contextmanager
def gds_projected(live: LiveGraph) -> Iterator[Ask]:
    view, name = live.definition, f"steinerdb_bench_{secrets.token_hex(4)}"
    weight = {"weight": {"property": view.weight, "defaultValue": 1.0}} if view.weight else {}
    types = {
        f"type{number}": {"type": kind, "orientation": "UNDIRECTED", "properties": weight}
        for number, kind in enumerate(view.types or ["*"])
    }
    options = {"relationshipWeightProperty": "weight"} if weight else {}

    def ask(question: Question) -> Row:
        query = "peer_gds_dijkstra" if question.request["op"] == "distance" else "peer_gds_steiner"
        return live.read(query, name=name, ids=question.nodes, options=options)

    live.read("peer_gds_project", name=name, labels=list(view.labels) or "*", types=types)
    try:
        yield ask
    finally:
        live.read("peer_gds_drop", name=name)


@contextmanager
def gds(live: LiveGraph) -> Iterator[Ask]:
    """It projects for every question, as it must to be true of the live graph."""

    def ask(question: Question) -> Row:
        with gds_projected(live) as projected:
            return projected(question)

    yield ask


PEERS = {  # and the verbs that each answers
    "networkx": (networkx, ("connect", "distance")),
    "rustworkx": (rustworkx, ("connect", "distance")),
    "cypher": (cypher, ("distance",)),
    "apoc": (apoc, ("distance",)),
    "gds": (gds, ("connect", "distance")),
    "gds-projected": (gds_projected, ("connect", "distance")),
}


def check_peer(name: str, questions: list[Question]) -> None:
    if name not in PEERS:
        raise SteinerDBError("invalid_request", f"There is no peer {name!r}. The peers are {', '.join(PEERS)}.")
    if any(one.request.get("op") not in PEERS[name][1] or one.request.get("keywords") for one in questions):
        verbs = " and ".join(PEERS[name][1])
        raise SteinerDBError("invalid_request", f"The peer {name} answers only {verbs}, without keywords.")
