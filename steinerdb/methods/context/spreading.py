"""Paths from a question's entities, ranked by how well they fit its other words: a beam search, a hop a round trip.

A hop costs its relative score, and less if its type or the label that it reaches fits a word. It costs more if its
tail has many like it, which prices hubs. The first hop to fit a word earns a refund. So a path that meets all the
words, as "who directed the films that X acted in" asks, comes before shorter ones that meet fewer. A first hop to a
node beside several entities earns one too, as "dramas of 1995" asks.

Guarantee: none. It is a ranking, and docs/measurements.md has how often it holds an answer.
Cost: three round trips as a rule, for arcs in proportion to the nodes that are wanted.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, as_floats, as_ids
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.context.surroundings import Surroundings


class Paths(NamedTuple):
    """Of one length."""

    nodes: Ids  # a row for each, from its seed on
    costs: Floats
    met: Floats  # a row for each: how well its best hop fits each word
    degrees: Ids  # of their last nodes

    def only(self, kept: Ids) -> "Paths":
        return Paths(self.nodes[kept], self.costs[kept], self.met[kept], self.degrees[kept])


@dataclass(frozen=True)
class Spreading:
    around: Surroundings
    asked: Sequence[str]  # the words
    entities: Sequence[Sequence[int]]  # each is any one of its nodes
    hub_penalty: float

    def paths_from(self, seeds: Mapping[int, float]) -> tuple[list[list[int]], bool]:
        """The cheapest first, and whether it ended within the budget. A seed's paths begin with its cost."""
        nodes, costs = as_ids(list(seeds)), as_floats(list(seeds.values()))
        start = Paths(nodes[:, None], costs, np.zeros((len(seeds), len(self.asked))), np.zeros_like(nodes))
        levels, finished = [start], False
        with suppress(BudgetExhausted):
            self.around.read_seeds(nodes, to_compare=len(self.entities) > 1)
            while not self._is_far_enough(levels := self._levels(start, hops=len(levels))):
                self._read_beyond(levels[-1])
            finished = True
        paths = [path for level in levels for path in level.nodes.tolist()]
        order = np.argsort(np.concatenate([level.costs for level in levels]), kind="stable")
        return [paths[place] for place in order.tolist()], finished

    def _levels(self, start: Paths, hops: int) -> list[Paths]:
        """From the seeds again, since what is typical and what a word fits change with each read."""
        around, fits = self.around, self.around.fits(self.asked)
        discounts = tuning.FITTING_DISCOUNT * fits.max(axis=1, initial=0.0)[around.kinds]
        prices = around.relative_scores() * (1 - discounts) + self.hub_penalty * np.log2(around.fans)
        levels = [start, self._extended(start, prices - tuning.SHARED_REFUND * self._further_entities(), fits)]
        while len(levels) <= hops:
            levels.append(self._extended(levels[-1], prices, fits))
        return levels

    def _further_entities(self) -> Ids:
        """For each fact: how many entities its head is beside, after the first."""
        counts = sum(np.isin(self.around.heads, self.around.beside(nodes)) for nodes in self.entities)
        return as_ids(np.maximum(counts, 1) - 1)

    def _extended(self, paths: Paths, prices: Floats, fits: Floats) -> Paths:
        """By a hop to a new node, the cheapest first. Of those that end alike and meet as much, one stays."""
        around = self.around
        facts, before = around.leaving(paths.nodes[:, -1])
        is_onward = (paths.nodes[before] != around.heads[facts, None]).all(axis=1)
        facts, before = facts[is_onward], before[is_onward]
        met = np.maximum(paths.met[before], fits[around.kinds[facts]])
        refunds = tuning.WORD_REFUND * np.sqrt((met - paths.met[before]).sum(axis=1))  # two words may name one type
        costs = paths.costs[before] + prices[facts] - refunds
        nodes = np.column_stack([paths.nodes[before], around.heads[facts]])
        longer = Paths(nodes, costs, met, around.head_degrees[facts]).only(np.argsort(costs, kind="stable"))
        kept = _firsts(np.column_stack([longer.nodes[:, -1], longer.met.sum(axis=1)]))
        return longer.only(kept[: tuning.PATHS_PER_CONTEXT_NODE * around.room])

    def _read_beyond(self, paths: Paths) -> None:
        """First where a further hop promises to be cheapest."""
        paths = paths.only(np.argsort(paths.costs + self.hub_penalty * np.log2(paths.degrees), kind="stable"))
        ends = paths.only(_firsts(paths.nodes[:, -1]))
        self.around.read_further(ends.nodes[:, -1], ends.degrees)

    def _is_far_enough(self, levels: list[Paths]) -> bool:
        hops, reached = len(levels) - 1, np.unique(np.concatenate([level.nodes[:, -1] for level in levels]))
        if not len(levels[-1].costs) or hops == tuning.MOST_CONTEXT_HOPS:
            return True
        return hops >= tuning.CONTEXT_HOPS and len(reached) >= self.around.room


def _firsts(rows: Ids | Floats) -> Ids:
    """The places at which each first occurs, in order."""
    return as_ids(np.sort(np.unique(rows, return_index=True, axis=0)[1]))
