"""Global landmarks: the best way over a landmark that both ends have.

Paper: Qiao, Cheng, Chang and Yu, "Approximate Shortest Distance Computing: A Query-Dependent Local Landmark
Scheme", ICDE 2012.
Guarantee: on an unchanged graph it is no less than the distance, with no bound on the gap.
Cost: the ends' sketches, and no arc.
"""

import numpy as np

from steinerdb.methods.distance.search import RouteSearch


def gls(search: RouteSearch) -> None:
    sketches = search.sketches()
    for route in search.subgraph.ledger.in_time(search.routes):
        if (a := sketches.get(route.source)) and (b := sketches.get(route.target)):
            from_source = dict(zip(a.landmarks, a.distances, strict=True))
            ways = (from_source.get(landmark, np.inf) + x for landmark, x in zip(b.landmarks, b.distances, strict=True))
            route.distance = float(min(ways))
