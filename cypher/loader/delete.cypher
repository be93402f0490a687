// Deletes the nodes with a label that carry the mark of $graph, with their relationships.
// Relationships go first, so that a hub does not make one huge transaction.
CALL {
  MATCH (n:{{label}})-[r]->() WHERE n._steinerdb_loaded = $graph
  RETURN r
}
CALL { WITH r DELETE r } IN TRANSACTIONS OF 20000 ROWS
WITH count(*) AS _
MATCH (n:{{label}}) WHERE n._steinerdb_loaded = $graph
CALL { WITH n DETACH DELETE n } IN TRANSACTIONS OF 10000 ROWS
