"""Paths from a question's entities, ranked by how well they fit its other words: a beam search, a hop a round trip.

A hop costs its relative score, less if its type or the label that it reaches fits a word. It costs more if its tail
has many of its kind, which prices hubs. The first hop to fit a word earns a refund, so that a path which meets all
the words, as "the directors of the films that X acted in" asks, comes before shorter ones that meet fewer.

Guarantee: none. It is a ranking, and docs/measurements.md has how often it holds an answer.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, Mask, as_floats, as_ids
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.context.surroundings import Surroundings


class Seed(NamedTuple):
    node: int
    degree: int
    cost: float  # with which its paths begin


class Paths(NamedTuple):
    """Of one length."""

    nodes: Ids  # a row for each, from its seed on
    costs: Floats
    met: Floats  # a row for each: how well its best hop fits each word
    degrees: Ids  # of their last nodes

    def only(self, kept: Ids | Mask | slice) -> "Paths":
        return Paths(self.nodes[kept], self.costs[kept], self.met[kept], self.degrees[kept])


class Spread(NamedTuple):
    paths: list[list[int]]  # the cheapest first
    finished: bool  # within the budget


def spread(around: Surroundings, seeds: Sequence[Seed], asked: Sequence[str], room: int, hub_penalty: float) -> Spread:
    """`room` is the number of nodes that are wanted."""
    nodes, degrees, costs = zip(*sorted(seeds, key=lambda seed: seed.cost), strict=True)
    start = Paths(as_ids(nodes)[:, None], as_floats(costs), np.zeros((len(seeds), len(asked))), as_ids(degrees))
    levels, finished = [start], False
    with suppress(BudgetExhausted):
        for hops in range(1, tuning.MOST_CONTEXT_HOPS + 1):
            _read_ends(around, levels[-1], room, hub_penalty)
            levels = _levels(around, start, hops, asked, room, hub_penalty)
            if not len(levels[-1].costs) or _is_far_enough(levels, room):
                break
        finished = True
    paths = [path for level in levels for path in level.nodes.tolist()]
    order = np.argsort(np.concatenate([level.costs for level in levels]), kind="stable")
    return Spread([paths[place] for place in order.tolist()], finished)


def _read_ends(around: Surroundings, paths: Paths, room: int, hub_penalty: float) -> None:
    """Those first whose further hops promise to be cheapest."""
    paths = paths.only(np.argsort(paths.costs + hub_penalty * np.log2(paths.degrees.clip(min=1)), kind="stable"))
    _, firsts = np.unique(paths.nodes[:, -1], return_index=True)
    ends = paths.only(np.sort(firsts))
    if paths.nodes.shape[1] == 1:
        most_each = max(tuning.ARCS_OF_SEEDS // len(firsts), room)
        around.read(ends.nodes[:, -1], ends.degrees, most_each, 2 * tuning.ARCS_OF_SEEDS + room)
    else:
        room = max(room, tuning.LEAST_ROOM)
        around.read(ends.nodes[:, -1], ends.degrees, room, tuning.ARCS_PER_CONTEXT_NODE * room)


def _levels(
    around: Surroundings, start: Paths, hops: int, asked: Sequence[str], room: int, hub_penalty: float
) -> list[Paths]:
    """From the seeds again, since what is typical and what a word fits change with each read."""
    fits = around.fits(asked)
    fitting = fits.max(axis=1, initial=0.0)[around.kinds]
    prices = around.relative_scores() * (1 - tuning.FITTING_DISCOUNT * fitting) + hub_penalty * np.log2(around.fans)
    levels = [start]
    for _ in range(hops):
        levels.append(
            _extended(levels[-1], around, prices, fits).only(
                slice(tuning.PATHS_PER_CONTEXT_NODE * max(room, tuning.LEAST_ROOM))
            )
        )
    return levels


def _extended(paths: Paths, around: Surroundings, prices: Floats, fits: Floats) -> Paths:
    """By one hop to a node that they lack, the cheapest first. Of those that end alike and meet as much, one stays."""
    facts, before = around.leaving(paths.nodes[:, -1])
    is_onward = (paths.nodes[before] != around.heads[facts, None]).all(axis=1)
    facts, before = facts[is_onward], before[is_onward]
    met = np.maximum(paths.met[before], fits[around.kinds[facts]])
    gains = (met - paths.met[before]).sum(axis=1)
    costs = paths.costs[before] + prices[facts] - tuning.WORD_REFUND * np.sqrt(gains)
    nodes = np.column_stack([paths.nodes[before], around.heads[facts]])
    longer = Paths(nodes, costs, met, around.head_degrees[facts]).only(np.argsort(costs, kind="stable"))
    _, firsts = np.unique(longer.nodes[:, -1] + 1j * longer.met.sum(axis=1), return_index=True)
    return longer.only(np.sort(firsts))


def _is_far_enough(levels: list[Paths], room: int) -> bool:
    reached = np.unique(np.concatenate([level.nodes[:, -1] for level in levels]))
    return len(levels) > tuning.CONTEXT_HOPS and len(reached) >= room
