"""Breadth-first searches from the terminals, in turn, until they meet or one runs dry."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, ranges
from steinerdb.kernels.dijkstra import hops
from steinerdb.kernels.graphs import components, joining_nodes
from steinerdb.search.subgraph import Subgraph, in_turn


def meet(graph: Subgraph, groups: Sequence[Ids]) -> bool:
    """Read on until a component touches every group. False: the live graph has none."""
    arcs = tuning.MEETING_FIRST_ARCS * len(groups)
    while not joining_nodes(component := components(graph.csr), groups).any():
        unfinished = np.flatnonzero(~graph.expanded)
        depth = hops(graph.csr, np.concatenate(groups)).distance
        unfinished = unfinished[np.argsort(depth[unfinished], kind="stable")]
        # Groups that lie in the same components are one search by now.
        searches = dict.fromkeys(frozenset(component[group].tolist()) for group in groups)
        frontiers = [unfinished[places] for places in _places_of(searches, component[unfinished])]
        if not all(map(len, frontiers)):
            return False
        expected = graph.arcs_expected(np.arange(len(component)))
        frontiers.sort(key=lambda frontier: expected[frontier].sum())
        graph.advance(in_turn(graph, frontiers[:-1]), graph.cautious(arcs))  # the others will run into the largest
        arcs *= 2
    return True


def _places_of(label_sets: Iterable[frozenset[int]], labels: Ids) -> Iterator[Ids]:
    """For each set, where its members stand in `labels`."""
    order = np.argsort(labels, kind="stable")
    ascending = labels[order]
    for label_set in label_sets:
        firsts, ends = (np.searchsorted(ascending, list(label_set), side) for side in ("left", "right"))
        yield np.sort(order[ranges(firsts, ends - firsts)])


def partition(graph: Subgraph, terminals: Ids) -> list[Ids]:
    """The terminals of each component. All but one of these components are read in full."""
    parts = []
    while len(terminals) and not meet(graph, list(terminals[:, None])):
        component = components(graph.csr)
        still_open = np.isin(component[terminals], component[~graph.expanded])
        closed, terminals = terminals[~still_open], terminals[still_open]
        parts += [closed[component[closed] == label] for label in np.unique(component[closed])]
    return [*parts, terminals] if len(terminals) else parts
