// As neighbours_page.cypher, for the relationships that point at $node.
OPTIONAL MATCH (n{{labels}}) WHERE id(n) = $node
CALL {
  WITH n
  MATCH (n)<-[r{{types}}]-(m)
  WITH n, r, m SKIP $skip LIMIT $limit
  WHERE m{{labels}} AND {{may_allow_arc m}}{{with_verdicts m}}
  RETURN {{arcs n m}}
}
RETURN COUNT { (n)<-[{{types}}]-() } AS degree, arcs
