"""Neo4j reuses freed ids when it likes, so new nodes come in any order. Here they always come in a random one."""

import random
import re

import numpy as np

from steinerdb import SteinerDB
from steinerdb.store.neo4j.creation import Creation

NODE_IDS = "MATCH (n) RETURN collect(id(n)) AS ids"
REMAKE = """
MATCH (old) WHERE id(old) = $id
CREATE (new:$(labels(old))) SET new = properties(old)
WITH old, new
CALL (old, new) { MATCH (old)-[r]->(b) CREATE (new)-[s:$(type(r))]->(b) SET s = properties(r) DELETE r }
CALL (old, new) { MATCH (a)-[r]->(old) CREATE (a)-[s:$(type(r))]->(new) SET s = properties(r) DELETE r }
DELETE old
"""


def shuffle_ids(patch):
    batches, cypher = Creation._batches, SteinerDB.cypher

    def shuffled_batches(*arguments):
        return map(np.random.default_rng().permutation, batches(*arguments))

    def shuffling_cypher(db, statement, parameters=None):
        if not re.search(r"CREATE (\w+ = )?\(", statement) or "id(" in statement:  # it may store the ids
            return cypher(db, statement, parameters)
        old = db._connection.read(NODE_IDS)["ids"]
        rows = cypher(db, statement, parameters)
        new = list(set(db._connection.read(NODE_IDS)["ids"]).difference(old))
        for node in random.sample(new, len(new)):
            db._connection.write(REMAKE, id=node)
        return rows

    patch.setattr(Creation, "_batches", shuffled_batches)
    patch.setattr(SteinerDB, "cypher", shuffling_cypher)
