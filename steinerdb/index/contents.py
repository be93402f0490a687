"""All that a build stores, computed from one scan of the graph."""

import time
from typing import NamedTuple, Self

import numpy as np

from steinerdb.arrays import Csr, Ids
from steinerdb.errors import SteinerDBError
from steinerdb.index.columns import NodeValues
from steinerdb.index.compression import kept_nodes
from steinerdb.index.forests import Forests
from steinerdb.index.labels import ExactPlan, tree_labels
from steinerdb.index.layout import BOUNDK, PIVOT
from steinerdb.index.lists import LONGEST_LIST, RARE, ListMaker, carriers_by_keyword
from steinerdb.index.options import BuildOptions
from steinerdb.index.workers import Workers
from steinerdb.kernels.graphs import csr
from steinerdb.progress import Progress
from steinerdb.store.live import LiveGraph
from steinerdb.store.scan import scan, scan_texts

ENTRY_BYTES = 14  # of a label or a list, with a weighted distance


class Snapshot(NamedTuple):
    """The graph as one scan saw it. Its nodes are numbered in the order of their ids."""

    began: float
    counts: list[int]  # from before the scan, so that a change during it shows
    ids: Ids
    graph: Csr
    degrees: Ids  # they count parallel relationships, as the store does
    weighted: bool
    carriers: dict[str, Ids]

    @classmethod
    def of(cls, graph: LiveGraph, progress: Progress) -> Self:
        began, counts = time.monotonic(), graph.read("counts")["counts"]
        ids, arcs = scan(graph, progress)
        if not len(ids):
            raise SteinerDBError("empty_graph", "The graph has no nodes to index. Load some, or check its labels.")
        degrees = np.bincount(arcs.tails, minlength=len(ids)) + np.bincount(arcs.heads, minlength=len(ids))
        carriers = carriers_by_keyword(scan_texts(graph, ids, progress), len(ids))
        return cls(began, counts, ids, csr(len(ids), *arcs), degrees, bool(graph.definition.weight), carriers)


class Contents:
    def __init__(
        self, snapshot: Snapshot, seeds: list[Ids], options: BuildOptions, workers: Workers, progress: Progress
    ) -> None:
        self.began, self.counts, ids, whole, degrees, weighted, carriers = snapshot
        self.options, self.workers = options, workers
        self.common = {keyword: nodes for keyword, nodes in carriers.items() if len(nodes) > RARE}
        plan = ExactPlan(whole, options.seed, progress) if options.exact else None
        if plan:
            _check_size(plan.label_size, len(ids) + sum(map(len, self.common.values())), options.max_gb)

        forests = Forests(whole, degrees, seeds, kept_nodes(whole) if options.compress else None, workers, progress)
        labels, onward = None, None
        if plan:
            labels, onward = plan.labels(progress)
        elif carriers:
            labels, _ = tree_labels(forests, progress)
        self.list_sizes = {kind: options.max_k if kind == BOUNDK else LONGEST_LIST for kind in (PIVOT, *options.lists)}
        self.maker = labels and ListMaker(forests, labels, ids, self.list_sizes)
        preorders = self.maker.preorders if self.maker and BOUNDK in options.lists else []
        places = [forest.place for forest in preorders]
        self.nodes = NodeValues(ids, forests, weighted, labels, onward, places)


def _check_size(label_size: float, copies: int, max_gb: float) -> None:
    """A label is stored on its node, and again in the lists of each of that node's keywords."""
    if (gb := label_size * copies * ENTRY_BYTES / 1e9) > max_gb:
        raise SteinerDBError(
            "index_too_large",
            f"Exact labels would have about {label_size:,.0f} entries a node, and take up to {gb:.3g} GB. "
            f"The limit is {max_gb:g} GB: raise --max-gb, or build without --exact.",
        )
