"""The verb `connect`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from steinerdb.arrays import Ids
from steinerdb.errors import SteinerDBError
from steinerdb.results import ConnectAnswer, Part, Status, Tree
from steinerdb.search.meeting import partition
from steinerdb.search.subgraph import Subgraph
from steinerdb.steiner.methods import METHODS, run
from steinerdb.steiner.question import Options, Question
from steinerdb.steiner.trees import Subtree
from steinerdb.store.details import Details, read_details
from steinerdb.verbs import checks
from steinerdb.verbs.inquiry import Inquiry

MOST_TERMINALS = 10_000
MOST_TREES = 1_000
ATTEMPTS = 8


@dataclass(slots=True, kw_only=True)
class ConnectRequest:
    """The fields are described at `Graph.connect`."""

    terminals: Any = ()
    method: str = "auto"
    top: int = 1
    as_printed: bool = False
    properties: Any = ()
    on_unresolved: str = "error"

    def __post_init__(self) -> None:
        listed = checks.listed("terminals", self.terminals, MOST_TERMINALS)
        self.terminals = [checks.name("terminals", name) for name in listed]
        if not self.terminals:
            raise checks.invalid("terminals", [], "a list of one or more names")
        self.method = checks.one_of("method", self.method, METHODS)
        self.top = checks.whole("top", self.top, 1, MOST_TREES)
        self.properties = checks.properties(self.properties)
        self.on_unresolved = checks.one_of("on_unresolved", self.on_unresolved, ["error", "skip"])
        if checks.flag("as_printed", self.as_printed) and self.method != "sketchls":
            raise checks.invalid("method", self.method, "sketchls, since `as_printed` is set")


def connect(inquiry: Inquiry, request: ConnectRequest) -> ConnectAnswer:
    named = inquiry.resolve(request.terminals, skip=request.on_unresolved == "skip")
    if not named:
        raise inquiry.unresolved_error()
    method = METHODS[request.method]
    if method.needs_index and not inquiry.index:
        raise SteinerDBError(
            "index_missing",
            f"The method {request.method} needs an index, and the graph has none. "
            f"Run {inquiry.build_command}, or use the method auto or star.",
        )
    graph = Subgraph(inquiry.graph)
    terminals = graph.numbers(named)

    def ask(nodes: Ids, options: Options) -> Question:
        question = Question(graph, list(nodes[:, None]), inquiry.index, options)
        run(method, question)
        return question

    options = Options(request.top, request.as_printed)
    for _ in range(ATTEMPTS):
        whole = ask(terminals, options)
        parts = [] if whole.trees else [ask(p, replace(options, top=1)) for p in partition(graph, terminals)]
        found = whole.trees or [part.trees[0] for part in sorted(parts, key=lambda p: p.terminals.min())]
        if details := _confirmed(inquiry, graph, found, request.properties):
            trees = tuple(_shown(graph, tree, terminals, details) for tree in found)
            if whole.trees:
                status: Status = "optimal" if trees[0].cost <= whole.lower_bound else "feasible"
                return ConnectAnswer(status, trees=trees, lower_bound=whole.lower_bound, parts=(), **inquiry.accounts())
            shown = tuple(Part(tree.terminals, tree) for tree in trees)
            return ConnectAnswer("disconnected", trees=(), lower_bound=None, parts=shown, **inquiry.accounts())
    raise SteinerDBError("graph_changing", f"The graph changed under {ATTEMPTS} searches in a row. Ask again.")


def _confirmed(
    inquiry: Inquiry, graph: Subgraph, trees: Sequence[Subtree], properties: list[str] | None
) -> Details | None:
    """Read the trees live. If they are not as the search believed, correct its subgraph and return None."""
    believed = {edge: weight for tree in trees for edge, weight in tree.weights.items()}
    nodes = graph.ids_of(sorted({node for tree in trees for node in tree.nodes}))
    pairs = [(graph.ids[a], graph.ids[b]) for a, b in believed]
    details = read_details(inquiry.graph, nodes, pairs, properties)
    confirmed = len(details.nodes) == len(nodes)
    for pair, (edge, weight) in zip(pairs, believed.items(), strict=True):
        live = details.edges[pair].weight if pair in details.edges else math.inf
        if live != weight:
            graph.revise(*edge, live)
            confirmed = False
    if confirmed:
        return details
    inquiry.contradict_index()
    graph.verify_hints()
    return None


def _shown(graph: Subgraph, tree: Subtree, terminals: Iterable[int], details: Details) -> Tree:
    own = [int(node) for node in terminals if node in tree.nodes]
    around = tree.neighbours()
    nodes, edges, stack = [], [], [(own[0], -1)]
    while stack:
        node, parent = stack.pop()
        nodes.append(details.nodes[graph.ids[node]])
        if parent >= 0:
            edges.append(details.edges[graph.ids[min(node, parent)], graph.ids[max(node, parent)]])
        stack += [(child, node) for child in sorted(around[node], reverse=True) if child != parent]
    return Tree(tree.cost, tuple(nodes), tuple(edges), tuple(details.nodes[i].key for i in graph.ids_of(own)))
