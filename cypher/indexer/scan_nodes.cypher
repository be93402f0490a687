// Every node of the graph with its out-degree, in a row for each stretch of $page ids. Only the indexer and the
// benchmark ask this. The scan keeps just the ends of each stretch: collecting there would hold all nodes at once.
MATCH (n{{labels}})
WITH id(n) / $page AS page, min(id(n)) AS first, max(id(n)) AS last
CALL {
  WITH first, last
  UNWIND range(first, last) AS i
  MATCH (n{{labels}}) WHERE id(n) = i
  RETURN collect(i) AS nodes, collect(COUNT { (n)-[{{types}}]->() }) AS degrees
}
RETURN nodes, degrees
