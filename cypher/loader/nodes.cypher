// Creates a node for each map of $rows, marked as loaded for $graph, and returns their ids in order.
UNWIND $rows AS row
CREATE (n{{node_labels}})
SET n = row, n._steinerdb_loaded = $graph
RETURN collect(id(n)) AS ids
