"""Pivots: merge the lists of the source's ancestors in the balanced form of each round's tree.

Paper: Qiao, Qin, Cheng, Yu and Tian, "Top-K Nearest Keyword Search on Large Graphs", VLDB 2013.
Guarantee: on an unchanged graph no distance is too short. On a tree it is exact.
Cost: three round trips, and no arc.
"""

from steinerdb.index.layout import PIVOT
from steinerdb.methods.nearest.estimates import estimate
from steinerdb.methods.nearest.search import MatchSearch


def pivot(search: MatchSearch) -> None:
    estimate(search, PIVOT)
