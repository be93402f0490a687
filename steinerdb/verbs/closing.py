"""A request's last read, which holds what the search believes against the live graph."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

from steinerdb.errors import SteinerDBError
from steinerdb.meter import BudgetExhausted
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.details import Details, Pair, read_details
from steinerdb.verbs.inquiry import Inquiry

ATTEMPTS = 8
DRIFT = 0.01  # of a hub penalty: the degree of a busy hub never holds still
Outcome = TypeVar("Outcome")


def until_confirmed(attempt: Callable[[], Outcome | None]) -> Outcome:
    """Attempts share one subgraph, so a further one reads little."""
    for _ in range(ATTEMPTS):
        if (outcome := attempt()) is not None:
            return outcome
    raise SteinerDBError("graph_changing", f"The graph changed under {ATTEMPTS} searches in a row. Ask again.")


def confirmed(
    inquiry: Inquiry,
    graph: Subgraph,
    nodes: Iterable[int],
    believed: Collection[tuple[Pair, float]],
    properties: Sequence[str] | None,
) -> Details | None:
    """Read these nodes and edges live. If they are not as believed, correct the subgraph and return None.

    An edge comes twice if one tree has it at the weight of a hint, and a later one at its live weight.
    """
    ids = graph.ids[sorted(set(nodes))].tolist()
    pairs = [(int(graph.ids[a]), int(graph.ids[b])) for (a, b), _ in believed]
    with graph.meter.unlimited():
        details = read_details(inquiry.graph, ids, dict.fromkeys(pairs), properties)
    holds = len(details.nodes) == len(ids)
    for pair, (edge, weight) in zip(pairs, believed, strict=True):
        toll = details.tolls.get(pair, 0.0)
        live = details.edges[pair].weight + toll if pair in details.edges else math.inf
        if abs(live - weight) > toll * DRIFT:
            graph.revise(*edge, live)
            holds = False
    if holds:
        return details
    if inquiry.index:
        inquiry.index.contradicted = True
    with suppress(BudgetExhausted):
        graph.verify_hints()
    return None
