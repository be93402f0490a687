"""Repairing an index in place, where the graph has changed. The caller holds the graph's lease.

The header says `mending` while the values are partly old and partly new, so whatever stops a refresh leaves an index
that is stale, and the next one reads all that is stored.
"""

from dataclasses import asdict, replace

import numpy as np

from steinerdb import tuning
from steinerdb.index import earlier, layout
from steinerdb.index.build import Job, build
from steinerdb.index.contents import Contents
from steinerdb.index.layout import Header
from steinerdb.index.memo import Memo
from steinerdb.index.replica import read_replica
from steinerdb.index.schema import create_schema
from steinerdb.index.seeds import carried_over
from steinerdb.index.survey import Survey, survey
from steinerdb.index.writing import tally_nodes, write_nodes
from steinerdb.kernels.digests import Digests
from steinerdb.requests.indexing import BuildRequest
from steinerdb.store.neo4j import slots
from steinerdb.store.neo4j.catalog import Catalog, index_fields
from steinerdb.store.neo4j.shard_nodes import ShardNodes


def refresh(job: Job, serving: Header, surveyed: tuple[Memo, Survey] | None = None) -> Memo:
    """`surveyed` was found before the lease was taken, and serves if no other command has come between."""
    cursor, name, request = job.cursor, job.entry.name, _request_that_made(serving)
    if serving.format < layout.FORMAT:
        return build(job, request)
    if memo := Memo.recalled(cursor, serving, surveyed[0] if surveyed else None):
        if surveyed and surveyed[0] is memo:
            found = surveyed[1]
        else:
            found = survey(cursor, memo.replica, serving.base_layer(name), job.workers, job.progress)
        replica, snapshot = found.replica, found.replica.snapshot(cursor.definition, found.counts)
        before = earlier.from_memo(memo, found)
        gone = np.setdiff1d(memo.replica.ids, replica.ids, assume_unique=True).tolist()
    else:
        counts = cursor.read("query/counts")["counts"]
        replica = read_replica(cursor, job.workers, job.progress)
        snapshot, gone = replica.snapshot(cursor.definition, counts), []
        before = earlier.from_store(cursor, name, serving, replica, job.workers, job.progress)
        job.settle(serving)

    seeds = carried_over(snapshot.graph, before.parents, serving.selection, serving.seed)
    contents = Contents(snapshot, seeds, request, job.workers, job.progress, before.parents)
    header, digests = _repair(job, serving, contents, before.digests, gone)
    memo = Memo.of(header, cursor.definition, replica, contents.nodes.forests.parents, digests)
    job.remember(header, memo)
    return memo


def _repair(job: Job, serving: Header, contents: Contents, stored: Digests, gone: list[int]) -> tuple[Header, Digests]:
    """Write the nodes whose digests are not the `stored` ones, and the lists that rest on them."""
    cursor, name, layer = job.cursor, job.entry.name, serving.base_layer(job.entry.name)
    tally = tally_nodes(contents)
    nodes = np.flatnonzero(tally.digests != stored)
    with job.undoing_if_denied():
        full_text = create_schema(cursor, job.entry, contents)
        ShardNodes(cursor, name, serving.revision).sweep()
        if len(nodes):
            mending = replace(serving, mending=True, text_index=full_text.of_words if serving.text_index else None)
            Catalog(cursor.connection).update(name, index_fields(asdict(mending)))
            write_nodes(cursor, layer, contents, nodes, layout.FIELDS, job.progress)
        slots.forget(cursor, layer, gone)
        header = contents.header(cursor.definition, serving.slot, serving.build)
        header = replace(header, revision=job.next_revision(), text_index=full_text.of_words)
        header = job.with_lists(header, contents, tally, len(nodes))
    # A new revision outdates the memos of other homes. Two watchers would answer each other's for ever.
    if not (any(header.written.values()) or serving.mending or header.whole != serving.whole):
        header = replace(header, revision=serving.revision)
    job.switch_to(header, full_text.of_names)
    ShardNodes(cursor, name, header.revision).sweep()
    return header, tally.digests


def _request_that_made(header: Header) -> BuildRequest:
    default = BuildRequest()
    return BuildRequest(
        selection=header.selection,
        landmarks=header.rounds,
        seed=header.seed,
        compress=header.compressed,
        apart=header.apart,
        exact=header.labels == "exact",
        max_gb=max(default.max_gb, tuning.LABEL_GROWTH * header.bytes / 1e9),
        lists=[kind for kind in header.lists if kind != layout.PIVOT],
        max_k=header.lists.get(layout.BOUNDK, default.max_k),
    )
