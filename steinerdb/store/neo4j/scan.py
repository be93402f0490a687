"""Reading a whole graph, a page of ids at a time. Only the indexer and the benchmark do this."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, as_floats, as_ids
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.holders import holder_fragments, layer_parameter
from steinerdb.store.neo4j.slots import SEAL, STAMP
from steinerdb.store.neo4j.statements import quoted, statement
from steinerdb.store.neo4j.weights import NEUTRAL, checked_numbers

Texts = list[tuple[int, list[Any]]]  # of the nodes that have any: the id, and the values of the text properties


class NodeGroup(NamedTuple):
    """Nodes that have the same labels."""

    labels: list[str]
    ids: Ids
    degrees: Ids  # of outgoing relationships
    texts: Texts


class SurveyedGroup(NamedTuple):
    """The nodes of one page that have the same labels."""

    page: int
    labels: list[str]
    digest: float
    texts: Texts
    seals: float  # a digest


def stretches_of(cursor: Cursor) -> Ids:
    """A row for each page that has nodes of the graph, in order: its first and its last id."""
    stretches = cursor.read("indexer/stretches", page=tuning.IDS_PER_DIGEST)["stretches"]
    return as_ids(sorted(stretches)).reshape(-1, 2)


def scan_nodes(cursor: Cursor, stretches: Ids) -> list[NodeGroup]:
    rows = cursor.connection.read_rows(cursor.statement("indexer/scan_nodes"), {"stretches": stretches.tolist()})
    return [NodeGroup(row["labels"], as_ids(row["nodes"]), as_ids(row["degrees"]), row["texts"]) for row in rows]


def scan_arcs(cursor: Cursor, nodes: NodeGroup) -> Iterator[tuple[Ids, Ids, Floats]]:
    """The tails, the heads and the checked weights, as they are stored, of the relationships that leave them."""
    for batch in _batches(nodes.ids, nodes.degrees):
        arcs = cursor.read("indexer/scan_arcs", **batch)["arcs"]
        tails, heads = arcs["tails"], arcs["heads"]
        if cursor.definition.weight:
            numbers = checked_numbers(cursor.definition, arcs["weights"], tails, heads, cursor.ledger)
        else:
            numbers = np.ones(len(tails))
        yield as_ids(tails), as_ids(heads), numbers


def survey_nodes(cursor: Cursor, stretches: Ids, layer: Layer, pitches: Row) -> list[SurveyedGroup]:
    fragments = holder_fragments(cursor.definition, [layer]) | {
        name: quoted(layer.prefix + name) for name in (STAMP, SEAL)
    }
    row = cursor.read_text(
        cursor.statement("indexer/survey_nodes", **fragments),
        stretches=stretches.tolist(),
        page=tuning.IDS_PER_DIGEST,
        layers=layer_parameter([layer]),
        stamp=layer.stamp,
        **pitches,
    )
    return [SurveyedGroup(*group) for group in row["groups"]]


def survey_arcs(cursor: Cursor, stretches: Ids, pitches: Row) -> tuple[Ids, Floats]:
    """The pages that have any, and their digests."""
    weight, of_weight = cursor.definition.weight, ""
    if weight:
        of_weight = statement("indexer/survey_weight", value=f"coalesce(r.{quoted(weight)}, $neutral)")
    rows = cursor.read_text(
        cursor.statement("indexer/survey_arcs", of_weight=of_weight),
        stretches=stretches.tolist(),
        page=tuning.IDS_PER_DIGEST,
        neutral=NEUTRAL[cursor.definition.weight_as],
        **pitches,
    )["pages"]
    return as_ids([page for page, _ in rows]), as_floats([digest for _, digest in rows])


def _batches(ids: Ids, degrees: Ids) -> Iterator[Row]:
    """The parameters of each read. A batch with a giant is read in parts."""
    ids, degrees = ids[degrees > 0], degrees[degrees > 0]
    cuts = np.flatnonzero(np.diff(np.cumsum(degrees) // tuning.SCANNED_ARCS_PER_TRIP)) + 1
    for first, end in pairwise([0, *cuts.tolist(), len(ids)] if len(ids) else []):
        parts = max(1, int(degrees[first:end].sum()) // tuning.SCANNED_ARCS_PER_TRIP)
        for part in range(parts):
            yield {"ids": ids[first:end].tolist(), "part": part, "parts": parts}
