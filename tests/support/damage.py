"""Overwriting what an index has stored."""

import math
import os
from contextlib import contextmanager

from neo4j.time import Date

JUNK = ["junk", 7, [math.nan], ["a", "b"], [-1, -1, -1], [2**62], [], None, [Date(2020, 1, 1)], b"\x00\x01", [True]]
TRIED = int(os.environ.get("STEINERDB_TEST_JUNK", 1))  # kinds of junk for each field
SETTING = "UNWIND $rows AS row MATCH (n) WHERE id(n) = row.id SET n += row.values"


def junk_for(place):
    return [JUNK[(place * TRIED + turn) % len(JUNK)] for turn in range(TRIED)]


def as_nans(values):
    return [math.nan] * (len(values) or 1)


@contextmanager
def damaged(db, nodes, name, junk):
    """Within it, the property `name` is junk(its value) on those of `nodes` that have it. It gives their number."""
    saved = db.cypher(f"MATCH {nodes} AND n[$name] IS NOT NULL RETURN id(n) AS id, n[$name] AS value", {"name": name})
    db.cypher(SETTING, {"rows": [{"id": row["id"], "values": {name: junk(row["value"])}} for row in saved]})
    print(name, "is", junk(saved[0]["value"]) if saved else None)
    yield len(saved)
    db.cypher(SETTING, {"rows": [{"id": row["id"], "values": {name: row["value"]}} for row in saved]})
