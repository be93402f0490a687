"""Splitting an instance in two."""

from dataclasses import replace

import numpy as np

from steinerdb.arrays import Ids, mask_of
from steinerdb.kernels.arborescences import OUT, ROOT
from steinerdb.solver.directed.instance import Instance


def halves(instance: Instance, forest: Ids) -> list[Instance]:
    """Between them they have all its forests, or equal ones. None is left if the good `forest` is its only one."""
    undecided = instance.prizes < np.inf
    parts = _by_node(instance, forest) if undecided.any() else _by_arc(instance, forest)
    return [part for part in parts if part]


def _by_node(instance: Instance, forest: Ids) -> list[Instance | None]:
    """Without and with the busiest node of the forest or, while there is no terminal, its most prized."""
    is_in = forest != OUT
    merit = np.bincount(forest[forest >= 0], minlength=instance.size) if len(instance.terminals) else instance.prizes
    node = np.lexsort((np.diff(instance.graph.start), merit, is_in, instance.prizes < np.inf))[-1:]
    return [instance.only(~mask_of(node, instance.size)), instance.requiring(node)]


def _by_arc(instance: Instance, forest: Ids) -> list[Instance | None]:
    """Without and with the forest's way into the node that has the most."""
    ways = np.diff(instance.inward.start) + (instance.rooting < np.inf)
    node = int(ways.argmax())
    if ways[node] <= 1:
        return []
    enters = instance.graph.head == node
    is_taken = enters & (instance.graph.tails() == forest[node])
    as_it_is = replace(instance, reversible=False)
    no_root = replace(as_it_is, rooting=np.where(mask_of([node], instance.size), np.inf, instance.rooting))
    without, with_it = (no_root, as_it_is) if forest[node] == ROOT else (as_it_is, no_root)
    every = np.ones(instance.size, np.bool_)
    return [without.only(every, ~is_taken), with_it.only(every, is_taken | ~enters)]
