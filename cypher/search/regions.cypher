// The arcs of the $size nodes nearest in hops to each of $ids, never entering $known or a node above $max_degree.
// DISTINCT makes the planner choose a pruning breadth-first search, which LIMIT then stops early.
UNWIND $ids AS i
MATCH (start{{labels}}) WHERE id(start) = i
CALL {
  WITH start
  MATCH path = (start)-[{{types}}*0..64]-(n)
  WHERE all(x IN nodes(path) WHERE
    x{{labels}} AND NOT id(x) IN $known AND COUNT { (x)-[{{types}}]-() } <= $max_degree AND {{allows x}})
  WITH DISTINCT n LIMIT $size
  RETURN n
}
WITH n, count(*) AS visits
WITH n, visits, COUNT { (n)-[{{types}}]-() } AS degree
WITH collect(n) AS region, collect(id(n)) AS nodes, collect(degree) AS degrees,
     sum(degree * (visits + 1)) AS walked
CALL {
  WITH region
  UNWIND region AS n
  MATCH (n)-[r{{types}}]-(m{{neighbour_labels}}) WHERE {{may_allow_arc m}}{{with_verdicts m}}
  RETURN {{arcs n m}}
}
RETURN nodes, degrees, walked, arcs
