"""A lower bound on trees from the distances in their terminals' sketches.

Two nodes are at least as far apart as their distances to a round's landmarks differ. `kernels/tours.py` has the rest.
Guarantee: no tree costs less, if the index is current.
Cost: no read. Time is quadratic in the nodes and exponential in the groups, each up to a tuned number.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import as_floats, starts
from steinerdb.index.reader import IndexReader
from steinerdb.index.stored import Sketch
from steinerdb.kernels.tours import branching_tour, farthest_first, gaps_between, spanning_tour
from steinerdb.solver.solve import Bound
from steinerdb.sums import EXACT, Units

SketchedGroups = Sequence[Sequence[Sketch]]  # of each group, the sketches of all its members


def raised_by_landmarks(live: Bound, groups: SketchedGroups, index: IndexReader) -> Bound:
    """The better of `live` and the index's bound, on the trees that touch `groups` and perhaps others."""
    if len(groups := _affordable(groups)) < 2:
        return live
    stored = np.array([sketch.distances for group in groups for sketch in group])
    is_exact = stored.dtype.kind == "i" and stored.max() < EXACT
    distances = as_floats(stored)
    error = 0.0 if is_exact else index.rounding * distances
    gaps = gaps_between(distances - error, distances + error, starts(list(map(len, groups))))

    units = Units.fitting([gaps.max()], step=1.0 if is_exact else 0.0, copies=len(groups))
    gaps = units.count(gaps)
    known = max(spanning_tour(gaps), 2 * float(units.count(as_floats([live.value]))[0]))
    value = units.value(branching_tour(farthest_first(gaps, tuning.MOST_BRANCHED_GROUPS), known) / 2)
    if value <= live.value:
        return live
    return Bound(value, 0.0 if is_exact else index.tie(value) / value)


def _affordable(groups: SketchedGroups) -> SketchedGroups:
    """The smallest, since they bound best."""
    by_size = sorted(groups, key=len)
    return by_size[: bisect_right(list(accumulate(map(len, by_size))), tuning.MOST_BOUNDING_NODES)]
