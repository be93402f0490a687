"""Breadth-first searches from the terminals, in turn, until they meet or one runs dry."""

from collections.abc import Sequence

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, distinct, mask_of
from steinerdb.kernels.dijkstra import hops
from steinerdb.kernels.graphs import components, joining_nodes
from steinerdb.search.subgraph import Subgraph


def meet(graph: Subgraph, groups: Sequence[Ids]) -> bool:
    """Read on until a component touches every group. False: the live graph has none."""
    arcs = tuning.MEETING_FIRST_ARCS * len(groups)
    while not joining_nodes(component := components(graph.csr), groups).any():
        unfinished = np.flatnonzero(~graph.expanded)
        # Groups that lie in the same components are one search by now.
        searches = {np.unique(component[group]).tobytes(): group for group in groups}.values()
        depth = hops(graph.csr, np.concatenate(groups)).distance
        unfinished = unfinished[np.argsort(depth[unfinished], kind="stable")]
        frontiers = [unfinished[mask_of(component[g], len(component))[component[unfinished]]] for g in searches]
        if not all(map(len, frontiers)):
            return False
        frontiers.sort(key=lambda frontier: graph.arcs_expected(frontier).sum())
        graph.advance(_in_turn(graph, frontiers[:-1]), arcs)  # the others will run into the largest
        arcs *= 2
    return True


def _in_turn(graph: Subgraph, frontiers: Sequence[Ids]) -> Ids:
    """One queue out of several, in which each gets an equal share of the arcs."""
    spent = np.concatenate([np.cumsum(graph.arcs_expected(frontier)) for frontier in frontiers])
    return distinct(np.concatenate(frontiers)[np.argsort(spent, kind="stable")])


def partition(graph: Subgraph, terminals: Ids) -> list[Ids]:
    """The terminals of each component. All but one of these components are read in full."""
    parts = []
    while len(terminals) and not meet(graph, list(terminals[:, None])):
        component = components(graph.csr)
        still_open = np.isin(component[terminals], component[~graph.expanded])
        closed, terminals = terminals[~still_open], terminals[still_open]
        parts += [closed[component[closed] == label] for label in np.unique(component[closed])]
    return [*parts, terminals] if len(terminals) else parts
