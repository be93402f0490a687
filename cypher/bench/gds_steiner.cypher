// For the benchmark: the cost of the tree that GDS finds for $ids.
WITH $options AS options
CALL gds.steinerTree.stats($name, options {.*, sourceNode: $ids[0], targetNodes: $ids[1..]}) YIELD totalWeight
RETURN [totalWeight] AS values
