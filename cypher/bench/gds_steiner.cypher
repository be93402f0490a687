// For the benchmark: the tree that GDS finds from the first of $ids to the others.
WITH $options AS options
CALL gds.steinerTree.stream($name, options {.*, sourceNode: $ids[0], targetNodes: $ids[1..]}) YIELD nodeId, parentId
WHERE nodeId <> parentId
RETURN collect([parentId, nodeId]) AS links
