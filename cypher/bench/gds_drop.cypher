// For the benchmark: frees that copy.
CALL gds.graph.drop($name) YIELD graphName
RETURN graphName
