"""Filling a context of so many nodes: first with what must be there, and then with the best paths that fit."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Pair, as_ids
from steinerdb.methods.context.surroundings import Surroundings
from steinerdb.store.protocols import unordered


class Packing:
    """`nodes` and `pairs` are in the order in which they were added, so any beginning of them is a good context too."""

    def __init__(self, room: int) -> None:
        self.room = room
        self.nodes: dict[int, None] = {}
        self.pairs: dict[Pair, None] = {}
        self.seeds: set[int] = set()  # the nodes that are there for their own sake, and not for a fact

    def add(self, nodes: Sequence[int], pairs: Iterable[Pair] = ()) -> bool:
        """All of it, or if that does not fit, nothing. The first node is a seed."""
        if len(self.nodes) + len(set(nodes).difference(self.nodes)) > self.room:
            return False
        self.seeds.add(nodes[0])
        self.nodes |= dict.fromkeys(nodes)
        self.pairs |= dict.fromkeys(unordered(*pair) for pair in pairs)
        return True

    def fill(self, paths: Iterable[Sequence[int]], around: Surroundings) -> None:
        """A node comes with its facts to the seeds that are there, since it may be wanted for several of them."""
        beside = {seed: set(around.beside([seed]).tolist()) for seed in self.nodes}
        for path in paths:
            if len(self.nodes) == self.room:
                return
            if path[-1] not in self.nodes:
                to_seeds = [(seed, node) for node in path[1:2] for seed, heads in beside.items() if node in heads]
                self.add(path, [*pairwise(path), *to_seeds])

    def add_facts_among(self, around: Surroundings) -> None:
        """Further ones that have been read, those among the earlier nodes first. They take no node."""
        nodes = as_ids(list(self.nodes))
        facts, _ = around.leaving(nodes)
        facts = facts[np.isin(around.heads[facts], nodes)]
        place = {node: number for number, node in enumerate(self.nodes)}
        pairs = map(unordered, around.tails[facts].tolist(), around.heads[facts].tolist())
        for pair in sorted(set(pairs), key=lambda pair: sorted(map(place.__getitem__, pair), reverse=True)):
            if len(self.pairs) >= tuning.PAIRS_PER_CONTEXT_NODE * self.room:
                return
            self.pairs[pair] = None
