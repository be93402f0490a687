// The relationships that leave $ids, so that a scan of all nodes sees each one once.
UNWIND $ids AS i
MATCH (n)-[r{{types}}]->(m{{neighbour_labels}}) WHERE id(n) = i
WITH i, id(m) AS head, {{weight}} AS weight
RETURN collect(i) AS tails, collect(head) AS heads,
       collect(coalesce(weight, $no_weight)) AS weights, count(weight) AS weighed
