// For the benchmark: copies the graph into the memory of GDS.
CALL gds.graph.project($name, $labels, $types) YIELD nodeCount
RETURN nodeCount
