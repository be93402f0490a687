"""Choosing whose sketches to read: the terminals', and of a keyword the carriers that lie best."""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import as_floats, as_ids
from steinerdb.index.stored import Sketch
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.gather import gather, paths_of


def gather_promising(search: TreeSearch, each: int, max_degree: int) -> dict[int, Sketch]:
    """Read the graph along `promising_sketches`, and return them."""
    sketches = promising_sketches(search, each)
    if search.index:
        gather(search.subgraph, search.index, paths_of(sketches.values()), max_degree)
    return sketches


def promising_sketches(search: TreeSearch, each: int) -> dict[int, Sketch]:
    """By node number: the sketches of the `each` members of every group that lie best for the other groups.

    A node that is newer than the index has none. The search keeps all that were read, for its bound.
    """
    graph, groups = search.subgraph, [group[: tuning.MOST_SKETCHED_CARRIERS] for group in search.groups]
    found = search.index.sketches(graph.ids[np.concatenate(groups)].tolist()) if search.index else {}
    sketches = dict(zip(graph.numbers(list(found)).tolist(), found.values(), strict=True))
    search.sketches.update(sketches)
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
