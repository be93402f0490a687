"""Streaming a whole graph into arrays. Only the indexer and the benchmark do this."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids
from steinerdb.progress import Progress
from steinerdb.store.adjacency import Arcs
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.statements import statement


def scan(cursor: Cursor, progress: Progress) -> tuple[Ids, Arcs]:
    """The sorted ids of the nodes, and each relationship once, with its ends as places in those ids."""
    text = statement("indexer/scan_nodes", cursor.definition)
    pages = cursor.connection.read_rows(text, {"page": tuning.IDS_PER_PAGE}, cursor.ledger)
    listed, degrees = (
        np.concatenate([as_ids([]), *(as_ids(page[column]) for page in pages)]) for column in ("nodes", "degrees")
    )
    ids, first = np.unique(listed, return_index=True)
    parts = []
    for done, batch in _batches(ids, degrees[first]):
        _, (tails, heads, weights, _) = cursor.read_arcs("indexer/scan_arcs", **batch)
        places = np.searchsorted(ids, heads).clip(max=len(ids) - 1)
        known = ids[places] == heads  # the others were created during the scan
        parts.append(Arcs(np.searchsorted(ids, tails[known]), places[known], weights[known]))
        progress("Reading the graph", done, len(ids))
    return ids, Arcs.joined(parts)


def scan_texts(cursor: Cursor, ids: Ids, progress: Progress) -> Iterator[tuple[int, list[object], list[str]]]:
    """The place in `ids`, the text values and the labels of each node."""
    for first in range(0, len(ids), tuning.SCANNED_TEXTS_PER_TRIP):
        batch = ids[first : first + tuning.SCANNED_TEXTS_PER_TRIP]
        rows = cursor.read("indexer/scan_texts", ids=batch.tolist())["rows"]
        places = np.searchsorted(ids, [row[0] for row in rows]).tolist()
        for place, (_, texts, labels) in zip(places, rows, strict=True):
            yield place, texts, labels
        progress("Reading the keywords", first + len(rows), len(ids))


def _batches(ids: Ids, degrees: Ids) -> Iterator[tuple[int, Row]]:
    """The parameters of each read, with a running count of nodes. A batch with a giant is read in parts."""
    cuts = np.flatnonzero(np.diff(np.cumsum(degrees + 1) // tuning.SCANNED_ARCS_PER_TRIP)) + 1
    for first, end in pairwise([0, *cuts.tolist(), len(ids)]):
        parts = max(1, int(degrees[first:end].sum()) // tuning.SCANNED_ARCS_PER_TRIP)
        for part in range(parts):
            yield end, {"ids": ids[first:end].tolist(), "part": part, "parts": parts}
