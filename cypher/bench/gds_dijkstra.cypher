// For the benchmark: the distance between $ids, by GDS.
WITH $options AS options
CALL gds.shortestPath.dijkstra.stream($name, options {.*, sourceNode: $ids[0], targetNode: $ids[1]}) YIELD totalCost
RETURN collect(totalCost) AS values
