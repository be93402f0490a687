// The degree of the node $node, and $limit of its relationships from number $skip on, as arcs.
OPTIONAL MATCH (n{{labels}}) WHERE id(n) = $node
CALL {
  WITH n
  MATCH (n)-[r{{types}}]-(m)
  WITH n, r, m SKIP $skip LIMIT $limit
  WHERE m{{labels}} AND {{may_allow_arc m}}{{with_verdicts m}}
  RETURN {{arcs n m}}
}
RETURN COUNT { (n)-[{{types}}]-() } AS degree, arcs
