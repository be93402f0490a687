"""Bounded k: merge the lists at both ends of the source's entry edge, in the keyword's compact tree of each round.

Paper: Qiao, Qin, Cheng, Yu and Tian, "Top-K Nearest Keyword Search on Large Graphs", VLDB 2013.
Guarantee: on an unchanged graph no distance is too short. On a tree it is exact.
Cost: five round trips, and no arc.
"""

from steinerdb.index.layout import BOUNDK
from steinerdb.methods.nearest.estimates import estimate
from steinerdb.methods.nearest.search import MatchSearch


def boundk(search: MatchSearch) -> None:
    estimate(search, BOUNDK)
