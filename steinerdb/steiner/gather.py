"""Reading the graph along the terminals' sketches."""

from collections.abc import Iterable

import numpy as np

from steinerdb.arrays import Ids, as_floats, as_ids, distinct
from steinerdb.index.sketches import HUB_DEGREE, Sketch, Sketches
from steinerdb.kernels.graphs import edge_weights
from steinerdb.search.subgraph import Subgraph
from steinerdb.steiner.question import Question

MOST_CANDIDATES = 64  # of one group; a larger group is near everywhere, and a short search finds it


def promising_sketches(question: Question, each: int) -> dict[int, Sketch]:
    """By node number: the sketches of the `each` members of every group that lie best for the other groups.

    A node that is newer than the index has none.
    """
    graph, groups = question.graph, [group[:MOST_CANDIDATES] for group in question.groups]
    found = question.index.sketches(graph.ids[np.concatenate(groups)].tolist()) if question.index else {}
    sketches = dict(zip(graph.numbers(list(found)).tolist(), found.values(), strict=True))
    indexed = [members for group in groups if (members := [node for node in group.tolist() if node in sketches])]
    if all(len(members) <= each for members in indexed):
        return sketches

    landmarks = [as_ids([sketches[node].landmarks for node in members]) for members in indexed]
    distances = [as_floats([sketches[node].distances for node in members]) for members in indexed]
    known = np.unique(np.concatenate(landmarks))
    places = [np.searchsorted(known, its_own) for its_own in landmarks]
    nearest = np.full((len(indexed), len(known)), np.inf)  # from each group to each landmark
    for row, its_places, its_distances in zip(nearest, places, distances, strict=True):
        np.minimum.at(row, its_places, its_distances)
    chosen = []
    for members, its_places, its_distances in zip(indexed, places, distances, strict=True):
        remoteness = sum((row[its_places] + its_distances).min(axis=1) for row in nearest)
        chosen += [members[place] for place in np.argsort(remoteness, kind="stable")[:each]]
    return {node: sketches[node] for node in chosen}


def steps(graph: Subgraph, paths: Iterable[list[int]]) -> tuple[Ids, Ids]:
    """The two ends of each hop of `paths`, as node numbers."""
    paths = list(paths)
    tails = graph.numbers([node for path in paths for node in path[:-1]])
    return tails, graph.numbers([node for path in paths for node in path[1:]])


def gather(question: Question, sketches: dict[int, Sketch]) -> None:
    """Expand the nodes of `sketches` in one round trip, and read the links among their hubs in a second."""
    graph, index = question.graph, question.index
    if not index:
        return
    tails, heads = steps(graph, (path for one in sketches.values() for path in one.paths))
    nodes = distinct(np.concatenate([as_ids(list(sketches)), heads]))
    graph.expand(nodes, HUB_DEGREE)
    if len(hubs := nodes[~graph.expanded[nodes]]):
        graph.hint(index.hub_links(graph.ids[hubs].tolist()))
    confirm_steps(graph, index, tails, heads)


def confirm_steps(graph: Subgraph, index: Sketches, tails: Ids, heads: Ids) -> None:
    """Probe the hops that have not been seen. One that does not exist shows the index to be stale."""
    unseen = np.isinf(edge_weights(graph.csr, tails, heads))
    graph.probe(tails[unseen], heads[unseen])
    if np.isinf(edge_weights(graph.csr, tails[unseen], heads[unseen])).any():
        index.contradicted = True
