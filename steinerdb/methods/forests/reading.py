"""Where a search for forests reads: until the groups are joined, and then in balls."""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids
from steinerdb.methods.forests.search import ForestSearch, Gates
from steinerdb.search.balls import Balls
from steinerdb.search.directed import advance_both
from steinerdb.search.gather import gather, paths_of
from steinerdb.search.meeting import meet
from steinerdb.search.reaching import reach
from steinerdb.search.subgraph import Subgraph


def gather_sketches(search: ForestSearch) -> None:
    """Without a direction, the sketches of the terminals and prized nodes run through all that joins them."""
    graph, index = search.subgraph, search.index
    if index and isinstance(graph, Subgraph):
        sketches = index.sketches(graph.ids[np.concatenate(search.goal.centres)].tolist())
        gather(graph, index, paths_of(sketches.values()), tuning.MOST_GATHERED_DEGREE)


def join_groups(search: ForestSearch) -> bool:
    """Read on until one tree can touch every group. False: the live graph has none. A forest needs no joining."""
    graph, goal = search.subgraph, search.goal
    if len(goal.groups) < 2 or goal.tree_cost is not None:
        return True
    if isinstance(graph, Subgraph):
        return meet(graph, goal.groups)
    return reach(graph, goal.groups, goal.root, search.index)


def grow_balls(search: ForestSearch, arcs: float, max_degree: float) -> bool:
    """One step. False if no ball can grow."""
    ahead, behind = _frontiers(search, max_degree)
    if not any(map(len, [*ahead, *behind])):
        return False
    advance_both(search.subgraph, ahead, behind, arcs, max_degree)
    return True


def read_gates(search: ForestSearch, gates: Gates, *, by_hops: bool = False) -> None:
    """One step of a search that runs until it is done: the gates, and with them the balls."""
    graph = search.subgraph
    degrees = np.concatenate([graph.degree[gates.exits], graph.turned.degree[gates.entrances]])
    arcs = max(tuning.EXACT_FIRST_ARCS, tuning.STEP_SHARE * graph.ledger.arcs_used, degrees.min(initial=0))
    ahead, behind = _frontiers(search, np.inf, by_hops=by_hops)
    advance_both(graph, [gates.exits, *ahead], [gates.entrances, *behind], arcs)


def _frontiers(search: ForestSearch, max_degree: float, *, by_hops: bool = False) -> tuple[list[Ids], list[Ids]]:
    """Along the arcs, and against them.

    A directed tree branches at a node near one terminal, from which it goes on to others. So the nodes of the
    terminals' balls are expanded along the arcs too.
    """
    graph, goal = search.subgraph, search.goal
    if isinstance(graph, Subgraph):
        return [], Balls(graph, goal.centres, 2, by_hops=by_hops).frontiers(max_degree, tuning.PULL)
    reached = [centre for centre in goal.centres if centre.tolist() != [goal.root]]
    balls = Balls(graph.turned, reached, 2, by_hops=by_hops)
    ahead = balls.frontiers(max_degree, tuning.PULL, turned=True)
    if goal.root is not None:
        ahead += Balls(graph, [as_ids([goal.root])], by_hops=by_hops).frontiers(max_degree)
    return ahead, balls.frontiers(max_degree, tuning.PULL)
