"""Arcs with what they say: their types, and what they lead to."""

from steinerdb.arrays import Ids, as_floats, as_ids
from steinerdb.definition import shown_labels
from steinerdb.store.neo4j.columns import only
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.nulls import without_nulls
from steinerdb.store.neo4j.relationships import as_arcs, linking
from steinerdb.store.neo4j.statements import together
from steinerdb.store.protocols import Facts, Kind


def read_facts(cursor: Cursor, nodes: Ids, most_walked: int, most_alike: int) -> Facts:
    text, ledger = together(cursor.statement("search/facts"), cursor.statement("search/walked")), cursor.ledger
    row = cursor.read_text(text, ids=nodes.tolist(), most_walked=most_walked, most_alike=most_alike)
    ledger.count_walked(row["walked"])
    read = without_nulls(row["arcs"] | row["facts"], ledger)
    if "signs" in read:
        read = only(read, [sign >= 0 for sign in read["signs"]])
    weights, read = linking(read, cursor.definition, ledger)
    labels = {its_own: shown_labels(its_own) for its_own in set(map(tuple, read["labels"]))}
    kinds = list(map(Kind, read["types"], read["outgoing"], map(labels.__getitem__, map(tuple, read["labels"]))))
    return Facts(as_arcs(weights, read, cursor.scope, ledger), kinds, as_floats(read["fans"]), as_ids(read["degrees"]))
