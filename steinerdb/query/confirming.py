"""Confirm: a request's last read, which holds what the search believes against the live graph."""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

from steinerdb.arrays import Pair
from steinerdb.ledger import BudgetExhausted
from steinerdb.query.opening import OpenGraph
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.protocols import Details, unordered


@dataclass(frozen=True)
class Claims:
    """What an answer would show or rest on, by the numbers of `subgraph`."""

    graph: OpenGraph
    subgraph: Subgraph
    properties: Sequence[str] | str  # as the request has them
    nodes: Collection[int] = ()
    # With the scores that they were taken to have. One comes twice if a later tree has it at another score.
    edges: Collection[tuple[Pair, float]] = ()
    estimated: Collection[int] = ()  # those of `nodes` whose distance is the index's word: it must know them
    optional: Collection[int] = ()  # further nodes, which are shown if they still exist


def confirm(claims: Claims) -> Details | None:
    """Read the claims live. If one does not hold, correct the subgraph and return None."""
    graph, subgraph = claims.graph, claims.subgraph

    def ids_of(nodes: Collection[int]) -> list[int]:
        return list(subgraph.ids[sorted(set(nodes))].tolist())

    pairs = [unordered(*subgraph.ids[list(edge)].tolist()) for edge, _ in claims.edges]
    properties = None if claims.properties == "all" else claims.properties
    layers = graph.stored_index.layers if graph.stored_index and claims.estimated else []
    nodes, distinct_pairs = ids_of([*claims.nodes, *claims.optional]), dict.fromkeys(pairs)
    try:
        with graph.ledger.closing():
            graph.ledger.require(len(distinct_pairs))
            details = graph.reader.details(nodes, distinct_pairs, properties, layers)
    except BudgetExhausted:
        graph.ledger.warn("The search found an answer, but the budget ran out before it had been read live.")
        raise

    holds = details.nodes.keys() >= set(ids_of(claims.nodes)) and details.stamped >= set(ids_of(claims.estimated))
    for pair, (edge, believed) in zip(pairs, claims.edges, strict=True):
        link = details.link(*pair)
        if link is None or abs(link.score - believed) > link.drift:
            subgraph.revise(*edge, link.score if link else math.inf)
            holds = False
    if holds:
        return details

    if graph.index:
        graph.index.contradict("the closing read differs from the search")
    with suppress(BudgetExhausted):
        subgraph.verify_hints()
    return None
