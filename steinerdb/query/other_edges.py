"""The other relationships among the nodes of a tree or path, which the closing read brings along."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, Pair, as_ids, mask_of
from steinerdb.ledger import BudgetExhausted, Ledger
from steinerdb.requests.shared import MOST_OTHER_EDGES
from steinerdb.results import Edge
from steinerdb.search.directed import AnySubgraph
from steinerdb.store.protocols import Details, unordered

NOT_ALL_READ = "`other_edges` may lack some, as the budget did not reach for all pairs of nodes."
TOO_MANY = f"`other_edges` has only the first {MOST_OTHER_EDGES:,} of a tree or path, which is the limit."


def pairs_among(graph: AnySubgraph, node_sets: Sequence[Collection[int]], besides: Collection[Pair]) -> list[Pair]:
    """By the store's ids: the pairs within each set that may have a relationship, as far as the budget goes."""
    if not node_sets:
        return []
    ledger, sets = graph.ledger, [as_ids(sorted(nodes)) for nodes in node_sets]
    if (largest := max(map(len, sets))) > tuning.MOST_PAIRED_NODES:
        spare = min(ledger.arcs_left // 2, tuning.MOST_ARCS_PER_TRIP) - len(besides)
        with suppress(BudgetExhausted), ledger.no_longer_than(ledger.seconds_left / 4):
            graph.expand(np.unique(np.concatenate(sets)), max_degree=largest // 2, max_arcs=max(0, spare))

    in_time = ledger.seconds_left / 2 / tuning.SECONDS_TO_READ
    room = max(0, int(min(tuning.MOST_OTHER_PAIRS, ledger.arcs_left - len(besides), in_time)))
    ids, pairs = graph.ids.tolist(), dict[Pair, None]()
    for a, b in chain.from_iterable(_possible_pairs(graph, nodes) for nodes in sets):
        if (pair := unordered(ids[a], ids[b])) not in besides and pair not in pairs:
            if len(pairs) == room:
                ledger.warn(NOT_ALL_READ)
                break
            pairs[pair] = None
    return list(pairs)


def other_edges(nodes: Sequence[int], own: Sequence[Edge], details: Details, ledger: Ledger) -> tuple[Edge, ...]:
    """In the order of `nodes`, which are the store's ids. Parallel ones come by their moments, then by their scores."""
    place, used = {node: number for number, node in enumerate(nodes)}, {edge.element_id for edge in own}
    pairs = [pair for pair in details.links if pair[0] in place and pair[1] in place]
    pairs.sort(key=lambda pair: sorted(map(place.__getitem__, pair)))
    others = (
        link.edge
        for pair in pairs
        for link in sorted(details.links[pair], key=lambda link: (link.moment or 0, link.score, link.edge.element_id))
        if link.edge.element_id not in used
    )
    edges = tuple(islice(others, MOST_OTHER_EDGES + 1))
    if len(edges) > MOST_OTHER_EDGES:
        ledger.warn(TOO_MANY)
    return edges[:MOST_OTHER_EDGES]


def _possible_pairs(graph: AnySubgraph, nodes: Ids) -> Iterator[Pair]:
    """Those known to be linked, then those of which that is not known."""
    arcs, inside = graph.arcs, mask_of(nodes, len(graph.expanded))
    linked = arcs.only(inside[arcs.tails] & inside[arcs.heads])
    yield from zip(linked.tails.tolist(), linked.heads.tolist(), strict=True)
    heads = nodes[~graph.turned.expanded[nodes]].tolist()
    for tail in nodes[~graph.expanded[nodes]].tolist():
        yield from ((tail, head) for head in heads)
