// For the benchmark: the prize-collecting tree that GDS finds.
CALL gds.prizeSteinerTree.stream($name, {prizeProperty: 'prize', relationshipWeightProperty: 'weight'})
YIELD nodeId, parentId
WHERE nodeId <> parentId
RETURN collect([parentId, nodeId]) AS links
