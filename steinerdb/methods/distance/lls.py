"""Local landmarks: the best way over the ends' lowest common ancestor in a landmark's tree.

Paper: Qiao, Cheng, Chang and Yu, "Approximate Shortest Distance Computing: A Query-Dependent Local Landmark
Scheme", ICDE 2012.
Guarantee: on an unchanged graph, the distance <= lls <= gls.
Cost: the sketches of the ends and of their common ancestors, and no arc.
"""

from steinerdb.arrays import as_floats
from steinerdb.methods.distance.forks import forks
from steinerdb.methods.distance.gls import gls
from steinerdb.methods.distance.search import RouteSearch
from steinerdb.sums import difference, total


def lls(search: RouteSearch) -> None:
    gls(search)
    if not (search.index and (found := list(forks(search)))):
        return
    ancestors = sorted({fork.ancestor for fork in found})
    labels = search.index.landmark_labels(ancestors)
    if not search.index.is_credible:  # an ancestor may lack its sketch
        return
    rows = {node: row for row, node in enumerate(ancestors)}
    for fork in search.subgraph.ledger.in_time(found):
        shared = labels.distance[labels.start[rows[fork.ancestor]] + fork.round]
        step = float(isinstance(sum(fork.distances), int))
        # A distance is summed run by run, so the shared part is not rounded alike in both, and every hop counts.
        legs = difference(as_floats(fork.distances), shared, step, fork.hops)
        if (estimate := max(0.0, total(legs))) < fork.route.distance:
            fork.route.distance, fork.route.is_rounded_up = estimate, not step
