// In one transaction: hides the graph's loaded nodes, reveals the staged ones, and stores the definition.
CALL {
  MATCH (old:{{name}}) WHERE old._steinerdb_loaded = $graph
  REMOVE old:{{name}} SET old:_steinerdb:_steinerdb_retired
}
CALL {
  MATCH (new:_steinerdb_staged) WHERE new._steinerdb_loaded = $graph
  REMOVE new:_steinerdb:_steinerdb_staged SET new:{{name}}
}
MATCH (entry:_steinerdb_graph {name: $graph})
SET entry += $fields
