// Stores $rows[i], a list of values, under the index's property names on the node $ids[i].
UNWIND range(0, size($ids) - 1) AS i
MATCH (n{{labels}}) WHERE id(n) = $ids[i]
WITH n, $rows[i] AS row
SET {{assignments}}
