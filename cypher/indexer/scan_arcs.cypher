// One of $parts of the relationships that leave $ids, so that a scan of all nodes sees each one once.
UNWIND $ids AS i
MATCH (n)-[r{{types}}]->(m{{neighbour_labels}}) WHERE id(n) = i AND id(r) % $parts = $part
RETURN {{arcs n m}}
