"""Finding what has changed, by digests that the server computes, and reading only that.

Cypher has no hash function, but it has a cosine. A page's digest is a sum of waves, one for each node and relationship,
at pitches that are drawn anew for each survey. Waves of different pitch are linearly independent, so two different
pages agree within `TOLERANCE` about once in a billion surveys. A digest that differs only has its page read again.
"""

import math
import random
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Floats, Ids, as_floats, as_ids
from steinerdb.index.columns import seals_of
from steinerdb.index.layout import Header
from steinerdb.index.memo import Memo
from steinerdb.index.replica import (
    Replica,
    fingerprint_of_labels,
    fingerprint_of_texts,
    in_tasks,
    pages_of,
    read_replica,
)
from steinerdb.index.workers import Workers
from steinerdb.progress import Progress
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.index_values import Neo4jIndexValues
from steinerdb.store.neo4j.scan import stretches_of, survey_arcs, survey_nodes
from steinerdb.store.neo4j.slots import SEAL

TOLERANCE = 1e-9  # for another order of adding, and another library's cosine, in a page of a million relationships
# A power of two, so the product is exact. It turns the last bit of the least weight into many periods.
WEIGHT_PITCH, LEAST_WEIGHT = 2.0**100, 1e-12


class Pitches(NamedTuple):
    node_pitch: float
    tail_pitch: float
    head_pitch: float
    weight_pitch: float = WEIGHT_PITCH
    least_weight: float = LEAST_WEIGHT

    @classmethod
    def drawn(cls) -> "Pitches":
        """By no seed, so that what one survey overlooks, the next one finds."""
        return cls(*(random.SystemRandom().uniform(0, math.pi) for _ in range(3)))


class Waves(NamedTuple):
    """Terms of digests."""

    pages: Ids
    values: Floats


class Survey(NamedTuple):
    counts: list[int]  # from before it, so that a change during it shows
    replica: Replica  # of the graph as it is now
    has_changed: bool
    unindexed: Ids  # of the memo's nodes, those that lack their values or have others

    @property
    def needs_repair(self) -> bool:
        return self.has_changed or len(self.unindexed) > 0


def survey(cursor: Cursor, graph: str, header: Header, memo: Memo, workers: Workers, progress: Progress) -> Survey:
    values = Neo4jIndexValues(cursor, graph, header.layers(graph), header.revision)
    counts, stretches, pitches = cursor.read("query/counts")["counts"], stretches_of(cursor), Pitches.drawn()
    tasks, known, of_graph, of_seals = in_tasks(stretches), memo.replica, [], []
    for done, (waves, seals) in enumerate(workers.map_on(cursor, _live_waves, (values.layers[0], pitches), tasks), 1):
        of_graph += waves
        of_seals.append(seals)
        progress("Comparing the graph", done, len(tasks))
    replica = known
    if len(pages := _differing(_known_waves(known, pitches, weighted=bool(cursor.definition.weight)), of_graph)):
        again = read_replica(cursor, workers, progress, stretches[np.isin(pages_of(stretches[:, 0]), pages)])
        replica = Replica.joined([known.without(pages), again])
    has_changed = replica is not known and replica.checksum() != known.checksum()
    return Survey(counts, replica, has_changed, _unindexed(memo, values, of_seals, pitches))


def _unindexed(memo: Memo, values: Neo4jIndexValues, live: list[Waves], pitches: Pitches) -> Ids:
    ids, seals = memo.replica.ids, seals_of(memo.digests)
    pages = _differing([Waves(pages_of(ids), np.cos(ids * pitches.node_pitch + seals))], live)
    in_doubt = np.isin(pages_of(ids), pages)
    expected = dict(zip(ids[in_doubt].tolist(), seals[in_doubt].tolist(), strict=True))
    stored = values.read(list(expected), [SEAL])
    return as_ids([node for node, seal in expected.items() if stored.get(node) != [seal]])


def _live_waves(cursor: Cursor, shared: tuple[Layer, Pitches], stretches: Ids) -> tuple[list[Waves], Waves]:
    """Those of the graph, and those of the seals."""
    layer, pitches = shared
    groups = survey_nodes(cursor, stretches, layer, pitches._asdict())
    texts = [row for group in groups for row in group.texts]
    pages, with_texts = as_ids([group.page for group in groups]), as_ids([node for node, _ in texts])
    of_graph = [
        Waves(pages, as_floats([group.digest * fingerprint_of_labels(group.labels) for group in groups])),
        _of_nodes(with_texts, as_floats([fingerprint_of_texts(values) for _, values in texts]), pitches),
        Waves(*survey_arcs(cursor, stretches, pitches._asdict())),
    ]
    return of_graph, Waves(pages, as_floats([group.seals for group in groups]))


def _known_waves(known: Replica, pitches: Pitches, *, weighted: bool) -> list[Waves]:
    """As indexer/survey_nodes and indexer/survey_arcs have them."""
    of_arcs = np.cos(known.tails * pitches.tail_pitch + known.heads * pitches.head_pitch)
    if weighted:
        with np.errstate(over="ignore", invalid="ignore"):
            of_arcs *= np.cos(known.numbers * pitches.weight_pitch)
    return [_of_nodes(known.ids, known.fingerprints, pitches), Waves(pages_of(known.tails), of_arcs)]


def _of_nodes(ids: Ids, fingerprints: Floats, pitches: Pitches) -> Waves:
    return Waves(pages_of(ids), fingerprints * np.cos(ids * pitches.node_pitch))


def _differing(known: list[Waves], live: list[Waves]) -> Ids:
    """Pages. A digest that is no number counts as different."""
    size = 1 + max(int(waves.pages.max(initial=0)) for waves in [*known, *live])
    return np.flatnonzero(~np.isclose(_digests(known, size), _digests(live, size), rtol=0, atol=TOLERANCE))


def _digests(waves: list[Waves], pages: int) -> Floats:
    """Of every page up to `pages`."""
    joined = Waves(*map(np.concatenate, zip(Waves(as_ids([]), as_floats([])), *waves, strict=True)))
    return as_floats(np.bincount(joined.pages, joined.values, pages))
