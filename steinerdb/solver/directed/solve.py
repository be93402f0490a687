"""The best directed or prize-collecting forest that a given effort finds, with a lower bound.

With unlimited effort it is exact. As in `solver.solve`, weights and prizes are rounded down to whole units, so no step
needs a tolerance.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, as_floats, as_ids, mask_of
from steinerdb.kernels.arborescences import ROOT
from steinerdb.kernels.graphs import edge_weights
from steinerdb.ledger import Ledger
from steinerdb.solver.directed.effort import Effort
from steinerdb.solver.directed.heuristics import shortest_paths
from steinerdb.solver.directed.instance import Found, Instance
from steinerdb.solver.directed.limited import LimitedSearch
from steinerdb.solver.directed.problem import Forest, Problem, Solution
from steinerdb.solver.directed.search import Search
from steinerdb.solver.solve import Bound
from steinerdb.sums import Units, step_of, total

HEADROOM = 4  # times a forest's cost: an ascent adds a fee of that size on the roots, and discounts take it off
COARSEST = 16  # times the finest units. A first forest that is dearer by more than this has the search run again.


def solve(problem: Problem, ledger: Ledger, effort: float) -> Solution | None:
    """None if no forest satisfies the problem. When the ledger's time is up, the best so far."""
    instance, work = Instance.of(problem), Effort(ledger, effort)
    unlimited, paths = replace(problem, max_nodes=None), shortest_paths(instance)
    firsts = [_best_node(unlimited), None if paths is None else _scored(problem, instance.exported(paths))]
    if not (first := _cheapest(firsts)):
        return None
    if problem.max_nodes is None or problem.max_nodes > np.count_nonzero(instance.counted):
        return _improved(unlimited, instance, first, work)
    return _limited(problem, problem.max_nodes, instance, first, work)


def _limited(problem: Problem, most: int, instance: Instance, first: Forest, effort: Effort) -> Solution | None:
    """`first` need not fit. Where the limit may not bind, the problem without it comes first, as that is easier."""
    free = Solution(first, Bound(0.0))
    if _count(problem, first) <= tuning.NEARLY_FITTING * most:
        share = effort.part(effort.left * tuning.UNLIMITED_SHARE)
        free = _improved(replace(problem, max_nodes=None), instance, first, share)
    known = [_best_node(problem), first, free.forest]
    fitting = _cheapest(forest for forest in known if forest and _count(problem, forest) <= most)
    if fitting and free.bound.meets(fitting.score):
        return Solution(fitting, free.bound)
    if not fitting:
        fewest = _fewest_nodes(instance, most, effort)
        if not fewest.best:
            return None if fewest.bound > most else Solution(None, free.bound)
        fitting = _scored(problem, _led_from_a_root(instance, fewest.best))
    forest, bound = _improved(problem, instance, fitting, effort)
    return Solution(forest, max(bound, free.bound, key=lambda either: either.dearest_proved))


def _improved(problem: Problem, instance: Instance, forest: Forest, effort: Effort) -> Solution:
    """`forest` must be no dearer than any forest of one node."""
    most = problem.max_nodes
    copies = HEADROOM * (1 if most is None else 1 + most)  # a node's price may be as high as a forest's cost
    finite = problem.prizes[problem.prizes < np.inf]
    step = step_of(np.concatenate([instance.graph.weight, finite, [problem.tree_cost or 0.0]]))
    terms, value = _terms(problem, forest), 0.0
    finest = Units.fitting(terms, step, copies)
    while True:
        units, slack = finest, finest.lossy(terms)
        cost = float(units.count(terms).sum())
        search = Search(cost, slack, effort) if most is None else LimitedSearch(cost, slack, effort, most)
        counted = instance.in_units(units, cost)
        if cost > slack:
            search.run(_reversible(counted))
        if search.best:
            forest = _scored(problem, _led_from_a_root(counted, search.best))
        terms, value = _terms(problem, forest), max(value, units.value(search.bound))
        finest = Units.fitting(terms, step, copies)
        if units.size <= (step if finest.size == step else COARSEST * finest.size) or not effort.ledger.has_time():
            break

    lossy = slack + units.lossy(terms)
    lost = (lossy + 1) * min(units.size, COARSEST * finest.size) if lossy else 0.0  # one more for `Bound.meets` itself
    return Solution(forest, Bound(value, lost / value if value else 0.0))


def _reversible(instance: Instance) -> Instance:
    """On a symmetric graph, one tree's only root is just a terminal. The search may then choose its own."""
    may_root = instance.rooting < np.inf
    if not all(map(np.array_equal, instance.graph, instance.inward)):
        return instance
    if may_root.all():
        return replace(instance, reversible=True)
    if may_root.sum() == 1 and not instance.several:
        return replace(instance.requiring(may_root), rooting=np.zeros(instance.size), reversible=True)
    return instance


def _led_from_a_root(instance: Instance, found: Found) -> Found:
    """Undoes `_reversible`, and drops the leaves that only a branch of the search required."""
    forest = instance.imported(found)
    if instance.rooting[forest == ROOT].max() == np.inf:
        node, parent = int(instance.rooting.argmin()), ROOT
        while node != ROOT:
            forest[node], node, parent = parent, int(forest[node]), node
    return instance.exported(instance.pruned(forest))


def _fewest_nodes(instance: Instance, most: int, effort: Effort) -> Search:
    """A search for any forest that has the terminals within `most` nodes."""
    free = replace(
        instance,
        graph=instance.graph._replace(weight=np.zeros(len(instance.graph.head))),
        inward=instance.inward._replace(weight=np.zeros(len(instance.graph.head))),
        prizes=np.where(instance.prizes == np.inf, np.inf, 0.0),
        rooting=np.where(instance.rooting == np.inf, np.inf, 0.0),
    )
    search = Search(most + 1, 0, effort, enough=most)
    if len(instance.terminals):
        search.run(_reversible(free).charging(as_floats(instance.counted)))
    else:
        search.bound = math.inf  # the root of any forest would fit by itself
    return search


def _best_node(problem: Problem) -> Forest | None:
    """The best forest of one node."""
    allowed = problem.may_root
    if problem.max_nodes == 0:
        allowed = allowed & (False if problem.is_free is None else problem.is_free)
    node = np.where(allowed, problem.prizes, -1).argmax()
    forest = _scored(problem, Found(as_ids([node]), as_ids([ROOT])))
    return forest if allowed[node] and forest.score < math.inf else None


def _cheapest(forests: Iterable[Forest | None]) -> Forest | None:
    return min(filter(None, forests), key=lambda forest: forest.score, default=None)


def _count(problem: Problem, forest: Forest) -> int:
    free = 0 if problem.is_free is None else np.count_nonzero(problem.is_free[forest.nodes])
    return len(forest.nodes) - int(free)


def _scored(problem: Problem, found: Found) -> Forest:
    return Forest(*found, total(_terms(problem, found)))


def _terms(problem: Problem, forest: Found | Forest) -> Floats:
    """What its score is the sum of."""
    is_child = forest.parents != ROOT
    arcs = edge_weights(problem.graph, forest.parents[is_child], forest.nodes[is_child])
    roots = np.full(np.count_nonzero(~is_child), problem.tree_cost or 0.0)
    left_out = problem.prizes[(problem.prizes > 0) & ~mask_of(forest.nodes, problem.graph.size)]
    return np.concatenate([arcs, roots, left_out])
