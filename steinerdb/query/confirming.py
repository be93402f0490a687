"""Confirm: a request's last read, which holds what the search believes against the live graph."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from steinerdb.arrays import Ids, Pair, as_floats, as_ids
from steinerdb.ledger import BudgetExhausted
from steinerdb.query.opening import OpenGraph
from steinerdb.query.other_edges import pairs_among
from steinerdb.results import Edge
from steinerdb.search.directed import AnySubgraph
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.subtrees import Subtree
from steinerdb.store.adjacency import Arcs, Step
from steinerdb.store.protocols import Details, Link, unordered


@dataclass(frozen=True)
class Claims:
    """What an answer would show or rest on, by the numbers of `subgraph`."""

    graph: OpenGraph
    subgraph: AnySubgraph
    properties: Sequence[str] | str  # as the request has them
    nodes: Collection[int] = ()
    steps: Collection[Step] = ()  # one comes twice if a later tree has it at another score
    estimated: Collection[int] = ()  # those of `nodes` whose distance is the index's word: it must know them
    optional: Collection[int] = ()  # further nodes, which are shown if they still exist
    among: Sequence[Collection[int]] = ()  # sets of `nodes` whose other edges are wanted too
    pairs: Sequence[Pair] = ()  # by the store's ids: whose relationships are shown, as far as the budget goes


def confirm(claims: Claims) -> Details | None:
    """Read the claims live. If one does not hold, correct the subgraph and return None."""
    graph, subgraph, ids = claims.graph, claims.subgraph, claims.subgraph.ids

    numbers = sorted({*claims.nodes, *claims.optional})
    id_of = dict(zip(numbers, ids[as_ids(numbers)].tolist(), strict=True))
    ends = ids[as_ids([end for step in claims.steps for end in step[:2]])].reshape(-1, 2).tolist()
    properties = None if claims.properties == "all" else claims.properties
    layers = graph.stored_index.layers if graph.stored_index and claims.estimated else []
    nodes, pairs = list(id_of.values()), dict.fromkeys(unordered(*pair) for pair in ends)
    try:
        with graph.ledger.closing():
            graph.ledger.require(len(pairs))
            pairs |= dict.fromkeys(pairs_among(subgraph, claims.among, besides=pairs))
            further = [pair for pair in claims.pairs if pair not in pairs]
            pairs |= dict.fromkeys(further[: max(0, graph.ledger.arcs_left - len(pairs))])
            details = graph.reader.details(nodes, pairs, properties, layers)
    except BudgetExhausted:
        graph.ledger.warn("The search found an answer, but the budget ran out before it had been read live.")
        raise

    exist = details.nodes.keys() >= {id_of[node] for node in claims.nodes}
    holds = exist and details.stamped >= {id_of[node] for node in claims.estimated}
    for (tail, head), step in zip(ends, claims.steps, strict=True):
        link = details.link(tail, head, step.moment)
        if link is None or abs(link.score - step.score) > link.drift:
            links = details.links.get(unordered(tail, head), [])
            subgraph.revise(as_ids(step[:2]), _arcs_of(links, has_moments=graph.reader.scope.order is not None))
            holds = False
    if holds:
        return details

    if graph.index:
        graph.index.contradict("the closing read differs from the search")
    if isinstance(subgraph, Subgraph):
        with suppress(BudgetExhausted):
            subgraph.verify_hints()
    return None


def steps_of(trees: Iterable[Subtree]) -> list[Step]:
    return sorted({Step(*arc, score) for tree in trees for arc, score in tree.arcs().items()})


def edges_of(steps: Iterable[Step], ids: Ids, details: Details) -> tuple[Edge, ...]:
    """Of steps that have been confirmed. `ids` are those of their subgraph."""
    return tuple(details.edge(ids[step.tail], ids[step.head], step.moment) for step in steps)


def _arcs_of(links: Sequence[Link], *, has_moments: bool) -> Arcs:
    walked = [(step, link) for link in links for step in link.steps]
    tails, heads = as_ids([step for step, _ in walked]).reshape(-1, 2).T
    moments = np.array([link.moment for _, link in walked], np.object_) if has_moments else None
    return Arcs(tails, heads, as_floats([link.score for _, link in walked]), moments)
