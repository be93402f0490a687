// For the benchmark: copies the graph into the memory of GDS, with $prizes by node id.
MATCH (n{{labels}})-[r{{types}}]->(m{{labels}})
WITH gds.graph.project($name, n, m, {
  sourceNodeProperties: {prize: coalesce($prizes[toString(id(n))], 0.0)},
  targetNodeProperties: {prize: coalesce($prizes[toString(id(m))], 0.0)},
  relationshipProperties: {weight: toFloat(coalesce({{weight}}, 1))}
}, {undirectedRelationshipTypes: ['*']}) AS projection
RETURN projection.nodeCount AS nodeCount
