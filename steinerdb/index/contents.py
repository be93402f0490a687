"""All that a build stores, computed from one scan of the graph."""

import time
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids
from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError
from steinerdb.index.columns import NodeValues
from steinerdb.index.compression import kept_nodes
from steinerdb.index.forests import Forests
from steinerdb.index.labels import ExactPlan, tree_labels
from steinerdb.index.layout import BOUNDK, FORMAT, PIVOT, Header
from steinerdb.index.lists import ListMaker
from steinerdb.index.workers import Workers
from steinerdb.progress import Progress
from steinerdb.requests.indexing import BuildRequest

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


class Contents:
    def __init__(
        self, snapshot: Snapshot, seeds: list[Ids], request: BuildRequest, workers: Workers, progress: Progress
    ) -> None:
        self.began, self.counts, ids, graph, degrees, weighted, carriers = snapshot
        self.request, self.workers = request, workers
        self.common = {keyword: nodes for keyword, nodes in carriers.items() if len(nodes) > tuning.RARE_KEYWORD}
        plan = ExactPlan(graph, request.seed, progress) if request.exact else None
        if plan:
            _check_size(plan.label_size, len(ids) + sum(map(len, self.common.values())), request.max_gb)

        forests = Forests(graph, degrees, seeds, kept_nodes(graph) if request.compress else None, workers, progress)
        labels, onward = None, None
        if plan:
            labels, onward = plan.labels(progress)
        elif carriers:
            labels, _ = tree_labels(forests, progress)
        kinds = [PIVOT, *sorted(set(request.lists))]
        self.list_sizes = {kind: request.max_k if kind == BOUNDK else tuning.LONGEST_LIST for kind in kinds}
        self.maker = ListMaker(forests, labels, ids, self.list_sizes) if labels else None
        preorders = self.maker.preorders if self.maker and BOUNDK in request.lists else []
        places = [forest.place for forest in preorders]
        self.nodes = NodeValues(ids, forests, weighted, labels, onward, places)

    def header(self, definition: Definition, slot: str, build: int) -> Header:
        """Of a build of these contents. What only writing them shows is left empty."""
        labels: Literal["trees", "exact"] | None = None
        if self.nodes.labels:
            labels = "exact" if self.request.exact else "trees"
        return Header(
            format=FORMAT,
            slot=slot,
            build=build,
            revision=build,
            built=datetime.now(UTC).isoformat(timespec="seconds"),
            seconds=round(time.monotonic() - self.began, 1),
            shape=definition.shape,
            counts=self.counts,
            nodes=len(self.nodes.ids),
            rounds=len(self.nodes.forests.parents),
            selection=self.request.selection,
            seed=self.request.seed,
            bytes=0,
            text=definition.text_properties,
            text_index=None,
            compressed=self.request.compress,
            labels=labels,
            lists=self.list_sizes,
            keywords=len(self.common),
            written={},
        )


def _check_size(label_size: float, copies: int, max_gb: float) -> None:
    """A label is stored on its node, and again in the lists of each of that node's keywords."""
    if (gb := label_size * copies * ENTRY_BYTES / 1e9) > max_gb:
        raise SteinerDBError(
            "index_too_large",
            f"Exact labels would have about {label_size:,.0f} entries a node, and take up to {gb:.3g} GB. "
            f"The limit is {max_gb:g} GB: raise --max-gb, or build without --exact.",
        )
