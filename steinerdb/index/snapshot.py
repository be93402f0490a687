"""Reading a whole graph for the indexer."""

import time

import numpy as np

from steinerdb.errors import SteinerDBError
from steinerdb.index.contents import Snapshot
from steinerdb.index.lists import carriers_by_keyword
from steinerdb.kernels.graphs import csr
from steinerdb.progress import Progress
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.scan import scan, scan_texts


def take_snapshot(cursor: Cursor, progress: Progress) -> Snapshot:
    began, counts = time.monotonic(), cursor.read("query/counts")["counts"]
    ids, arcs = scan(cursor, progress)
    if not len(ids):
        raise SteinerDBError("empty_graph", "The graph has no nodes to index. Load some, or check its labels.")
    degrees = np.bincount(arcs.tails, minlength=len(ids)) + np.bincount(arcs.heads, minlength=len(ids))
    carriers = carriers_by_keyword(scan_texts(cursor, ids, progress), len(ids))
    graph = csr(len(ids), arcs.tails, arcs.heads, arcs.weights)
    return Snapshot(began, counts, ids, graph, degrees, bool(cursor.definition.weight), carriers)
