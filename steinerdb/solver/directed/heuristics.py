"""Good forests, with no guarantee."""

import math
from dataclasses import replace

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Digraph, Floats, Ids
from steinerdb.kernels.arborescences import OUT, ROOT, grown, preorder, pruned
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.exchange import exchanged
from steinerdb.kernels.graphs import transposed
from steinerdb.solver.directed.bounds import Ascent
from steinerdb.solver.directed.effort import Effort
from steinerdb.solver.directed.instance import Instance

SHRINKING = 2.0**-32  # of weights that are not yet in units, so that no sum of them is beyond floats
SHAKEN_TARGET = 2.0**32  # units: enough to show the noise, and far from the end of exact sums


def shortest_paths(instance: Instance) -> Ids | None:
    """A first forest, pruned. None only if there is no forest at all. The weights need not be whole."""
    terminals, may_root = instance.terminals, instance.rooting < np.inf
    while may_root.any():
        root = np.where(may_root, instance.prizes, -1).argmax()
        reach = dijkstra(instance.graph, np.flatnonzero(may_root) if instance.several else [root])
        is_reached = reach.distance < np.inf
        if is_reached[terminals].all():
            forest = np.where(is_reached, reach.parent, OUT)
            costs, rooting, prizes = np.array([instance.costs(forest), instance.rooting, instance.prizes]) * SHRINKING
            return pruned(forest, *preorder(forest), costs, rooting, prizes, instance.several)
        if instance.several:
            break
        missed = terminals[~is_reached[terminals]][:1]
        may_root = may_root & (dijkstra(instance.inward, missed).distance < np.inf)
    return None


def along(instance: Instance, ascent: Ascent, effort: Effort) -> Ids | None:
    """A forest of the arcs that the ascent has paid for, as far as they reach."""
    if not ascent.is_complete:
        return greedy(instance, effort)
    paid = instance.graph._replace(weight=np.where(ascent.graph.weight == 0, instance.graph.weight, np.inf))
    forest, rooting = np.full(instance.size, OUT), np.full(instance.size, np.inf)
    if instance.several:
        rooting = np.where(ascent.rooting == 0, _new_rooting(instance), np.inf)
    else:
        forest[np.where(ascent.rooting == 0, instance.prizes, -1).argmax()] = ROOT
    forest = _grown(instance, paid, rooting, forest, math.inf, effort)
    if (forest[instance.terminals] == OUT).any() or (forest == OUT).all():
        forest = extended(instance, forest, effort)
    if (forest[instance.terminals] == OUT).any() or (forest == OUT).all():
        return shortest_paths(instance)
    return forest


def shaken(instance: Instance, target: float, effort: Effort, chance: np.random.Generator) -> Ids | None:
    """Along an ascent under weights with noise, which are whole numbers of another unit."""
    noise = (chance.random(instance.size) - 0.5) * chance.uniform(*tuning.ASCENT_SHAKING)
    scale, graph = SHAKEN_TARGET / max(1, target - instance.offset - instance.rooting.min()), instance.graph
    graph = graph._replace(weight=np.ceil(graph.weight * (1 + noise[graph.tails()] + noise[graph.head]) * scale))
    prizes, rooting = np.ceil(instance.prizes * scale), np.ceil(instance.rooting * scale)
    noisy = replace(instance, graph=graph, inward=transposed(graph), prizes=prizes, rooting=rooting, offset=0.0)
    return along(noisy, Ascent(noisy, 2 * SHAKEN_TARGET, effort, chance), effort)


def greedy(instance: Instance, effort: Effort) -> Ids | None:
    """The nearest prized node joins a root of a first forest, again and again."""
    if (first := shortest_paths(instance)) is None:
        return None
    forest = np.full(instance.size, OUT)
    forest[np.argmax(first == ROOT)] = ROOT
    return extended(instance, forest, effort)


def extended(instance: Instance, forest: Ids, effort: Effort) -> Ids:
    """With the prized nodes that it lacks, whether they pay or not."""
    at_stake = math.inf if instance.several else instance.prizes[forest == OUT].sum()
    return _grown(instance, instance.graph, _new_rooting(instance), forest, at_stake, effort)


def _new_rooting(instance: Instance) -> Floats:
    """Too dear on purpose: pruning finds the best places to split a tree, and never joins two."""
    return instance.rooting * tuning.ROOT_RELUCTANCE if instance.several else np.full(instance.size, np.inf)


def _grown(instance: Instance, graph: Digraph, rooting: Floats, forest: Ids, limit: float, effort: Effort) -> Ids:
    forest, work = grown(graph, rooting, instance.prizes > 0, forest, limit)
    effort.lasts_after(work)
    return forest


def rewired(instance: Instance, forest: Ids, effort: Effort, most: float = math.inf) -> Ids:
    """After one pass of local search that keeps to the `most` counted nodes, and pruning."""
    effort.spend_on(instance, tuning.PASS_WORK)
    forest = exchanged(
        instance.graph,
        instance.inward,
        instance.rooting,
        instance.prizes,
        forest,
        several=instance.several,
        counted=instance.counted,
        most=most,
        goes_on=effort.lasts_after,
    )
    return instance.pruned(forest)


def local_optimum(instance: Instance, forest: Ids, effort: Effort) -> Ids:
    forest = rewired(instance, instance.pruned(forest), effort)
    cost = instance.cost(forest)
    for _ in range(tuning.LOCAL_SEARCH_PASSES - 1):
        if not effort.lasts():
            break
        forest = rewired(instance, instance.pruned(extended(instance, forest, effort)), effort)
        cost, before = instance.cost(forest), cost
        if cost >= before:
            break
    return forest
