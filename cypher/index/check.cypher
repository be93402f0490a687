// Whether a node of the graph lacks the stamp of the serving build, and the ids of its first $sample nodes.
CALL {
  MATCH (n{{labels}}) WHERE NOT ({{is_indexed}})
  WITH n LIMIT 1
  RETURN count(n) > 0 AS unstamped
}
CALL {
  MATCH (n{{labels}})
  WITH n LIMIT $sample
  RETURN collect(id(n)) AS sample
}
RETURN unstamped, sample
