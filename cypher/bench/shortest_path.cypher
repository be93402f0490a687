// For the benchmark: the weight of Cypher's own shortest path between $ids, which counts hops.
MATCH (a) WHERE id(a) = $ids[0]
MATCH (b) WHERE id(b) = $ids[1] AND a <> b
MATCH path = shortestPath((a)-[{{types}}*]-(b))
RETURN collect(reduce(total = 0, r IN relationships(path) | total + coalesce({{weight}}, 1))) AS values
