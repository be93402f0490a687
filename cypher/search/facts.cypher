// Of each of $ids, its first $most_each relationships: as arcs, with their types, and the labels and degree of each head.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i AND {{allows n}}
CALL {
  WITH n
  MATCH (n)-[r{{types}}]-(m)
  RETURN r, m LIMIT $most_each
}
WITH n, r, m WHERE m{{labels}} AND {{may_allow_arc m}}{{with_verdicts m}}
RETURN {{arcs n m}}, collect(type(r)) AS types, collect(startNode(r) = n) AS outgoing, collect(labels(m)) AS labels,
       collect(COUNT { (m)-[{{types}}]-() }) AS degrees
