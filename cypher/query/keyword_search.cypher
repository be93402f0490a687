// For each of $clauses: up to $limit nodes that match its Lucene query and have all its labels.
UNWIND $clauses AS clause
CALL {
  WITH clause
  CALL db.index.fulltext.queryNodes($index, clause.query) YIELD node
  WHERE node{{labels}} AND all(label IN clause.labels WHERE label IN labels(node)) AND {{allows_end node}}
  WITH node LIMIT $limit
  RETURN collect(id(node)) AS ids
}
RETURN collect(ids) AS carriers
