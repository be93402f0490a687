// For each of $searches, a list of Lucene queries: the best hits of each query in the full-text index $index.
UNWIND $searches AS search
CALL {
  WITH search
  UNWIND search AS query
  CALL db.index.fulltext.queryNodes($index, query.lucene, {limit: query.limit}) YIELD node AS n
  WITH n, max(query.finds_carriers) AS is_carrier WHERE n{{labels}}
  RETURN collect({{lookalike}}) AS nodes
}
RETURN collect(nodes) AS found
