"""What a refresh starts from: the forests and the values that are stored, on the nodes that the graph has now."""

from typing import Any, NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, Lists, Small, as_ids, table
from steinerdb.index import intact, layout
from steinerdb.index.columns import digests_of, seals_of
from steinerdb.index.layout import Header
from steinerdb.index.memo import Memo
from steinerdb.index.replica import Replica
from steinerdb.index.survey import Survey
from steinerdb.index.workers import Workers
from steinerdb.kernels.digests import Digests
from steinerdb.kernels.forest import NO_PARENT
from steinerdb.kernels.numbering import NONE
from steinerdb.progress import Progress
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.index_values import Neo4jIndexValues
from steinerdb.store.neo4j.slots import SEAL

UNKNOWN = 0  # the digest of a node that has no values


class Earlier(NamedTuple):
    parents: Small  # for each round and node. It is NO_PARENT for a new node, and where the parent is gone.
    digests: Digests

    @classmethod
    def blank(cls, rounds: int, nodes: int) -> "Earlier":
        parents = table((rounds, nodes), np.int32)
        parents[:] = NO_PARENT
        return cls(parents, np.full(nodes, UNKNOWN, np.uint64))


def from_memo(memo: Memo, found: Survey) -> Earlier:
    if np.array_equal(memo.replica.ids, found.replica.ids):
        earlier = Earlier(memo.parents, memo.digests.copy())
    else:
        places = found.replica.places().find(memo.replica.ids)
        stayed, renumbered = np.flatnonzero(places != NONE), np.where(places == NONE, NO_PARENT, places)
        earlier = Earlier.blank(len(memo.parents), len(found.replica.ids))
        earlier.digests[places[stayed]] = memo.digests[stayed]
        for new, old in zip(earlier.parents, memo.parents, strict=True):
            new[places[stayed]] = renumbered[old[stayed]]
    earlier.digests[np.isin(found.replica.ids, found.unindexed)] = UNKNOWN
    return earlier


def from_store(
    cursor: Cursor, graph: str, header: Header, now: Replica, workers: Workers, progress: Progress
) -> Earlier:
    """It reads every node's values. Damaged ones count as missing."""
    earlier, places = Earlier.blank(header.rounds, len(now.ids)), now.places()
    batches = np.split(now.ids, range(tuning.SKETCHES_PER_TRIP, len(now.ids), tuning.SKETCHES_PER_TRIP))
    for done, (ids, parents, digests) in enumerate(workers.map_on(cursor, _read, (graph, header), batches), 1):
        nodes, found = places.find(ids), places.find(parents.ravel()).reshape(parents.shape)
        earlier.parents[:, nodes], earlier.digests[nodes] = np.where(found == NONE, NO_PARENT, found).T, digests
        progress("Reading the index", done, len(batches))
    return earlier


def _read(cursor: Cursor, shared: tuple[str, Header], ids: Ids) -> tuple[Ids, Ids, Digests]:
    """The nodes that have values, a row of each one's parents, and their digests."""
    graph, header = shared
    values = Neo4jIndexValues(cursor, graph, header.layers(graph), header.revision)
    fields = [*layout.FIELDS, SEAL]
    stored = header.decoded(values.read(ids.tolist(), fields), fields)
    rows = {
        node: row for node, row in stored.items() if _is_intact(dict(zip(layout.FIELDS, row[:-1], strict=True)), header)
    }
    columns = {field: Lists.of([row[i] or () for row in rows.values()]) for i, field in enumerate(layout.FIELDS)}
    nodes, start = as_ids(list(rows)), columns[layout.RUNS].start[:-1, None]
    runs = np.append(as_ids(columns[layout.RUNS].values), 0)  # an empty run may begin past the end
    routes = start + runs[start + np.arange(header.rounds)] // 2
    parents = np.where(runs[routes] < runs[routes + 1], runs[start + runs[routes]], nodes[:, None])
    digests = digests_of(columns, len(nodes))
    is_sealed = [row[-1] == seal for row, seal in zip(rows.values(), seals_of(digests).tolist(), strict=True)]
    return nodes, parents, np.where(is_sealed, digests, UNKNOWN)


def _is_intact(values: dict[str, Any], header: Header) -> bool:
    runs = values.pop(layout.RUNS)
    are_numbers = all(value is None or intact.are_distances(value) for value in values.values())
    return are_numbers and intact.are_runs(runs, rounds=header.rounds)
