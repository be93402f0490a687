// For the benchmark: the distance between $ids, by APOC.
MATCH (a) WHERE id(a) = $ids[0]
MATCH (b) WHERE id(b) = $ids[1]
CALL apoc.algo.dijkstra(a, b, $types, $weight, 1) YIELD weight
RETURN collect(weight) AS values
