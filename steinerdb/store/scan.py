"""Streaming a whole graph into arrays. Only the indexer and the benchmark do this."""

from collections.abc import Iterator

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.progress import Progress
from steinerdb.store.adjacency import Arcs
from steinerdb.store.live import LiveGraph
from steinerdb.store.statements import statement

ARCS_PER_TRIP = 100_000
NODES_PER_TRIP = 20_000


def scan(graph: LiveGraph, progress: Progress) -> tuple[Ids, Arcs]:
    """The sorted ids of the nodes, and each relationship once, with its ends as places in those ids."""
    pages = graph.connection.read_rows(statement("scan_nodes", graph.definition), {}, graph.meter)
    listed, degrees = (
        np.concatenate([as_ids([]), *(as_ids(page[column]) for page in pages)]) for column in ("nodes", "degrees")
    )
    ids, first = np.unique(listed, return_index=True)
    parts = [Arcs(as_ids([]), as_ids([]), np.ones(0))]
    for done, batch in _batches(ids, degrees[first]):
        _, (tails, heads, weights) = graph.read_arcs("scan_arcs", ids=batch.tolist())
        places = np.searchsorted(ids, heads).clip(max=len(ids) - 1)
        known = ids[places] == heads  # the others were created during the scan
        parts.append(Arcs(np.searchsorted(ids, tails[known]), places[known], weights[known]))
        progress("Reading the graph", done, len(ids))
    return ids, Arcs(*map(np.concatenate, zip(*parts, strict=True)))


def scan_texts(graph: LiveGraph, ids: Ids, progress: Progress) -> Iterator[tuple[int, list[object], list[str]]]:
    """The place in `ids`, the text values and the labels of each node."""
    for first in range(0, len(ids), NODES_PER_TRIP):
        rows = graph.read("scan_texts", ids=ids[first : first + NODES_PER_TRIP].tolist())["rows"]
        for place, (_, texts, labels) in zip(
            np.searchsorted(ids, [row[0] for row in rows]).tolist(), rows, strict=True
        ):
            yield place, texts, labels
        progress("Reading the keywords", first + len(rows), len(ids))


def _batches(ids: Ids, degrees: Ids) -> Iterator[tuple[int, Ids]]:
    cuts = np.flatnonzero(np.diff(np.cumsum(degrees + 1) // ARCS_PER_TRIP)) + 1
    yield from zip([*cuts.tolist(), len(ids)], np.split(ids, cuts), strict=True)
