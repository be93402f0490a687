// The degrees of $ids, and the arcs of those with at most $max_degree, in order, while $max_arcs lasts.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i AND {{allows n}}
WITH n, COUNT { (n)-[{{types}}]-() } AS degree
WITH collect(id(n)) AS nodes, collect(degree) AS degrees,
     collect(CASE WHEN degree <= $max_degree THEN n END) AS light,
     collect(CASE WHEN degree <= $max_degree THEN degree END) AS costs
WITH nodes, degrees, light,
     reduce(fit = [0, 0], cost IN costs |
       [fit[0] + toInteger(fit[1] + cost <= $max_arcs), fit[1] + cost])[0] AS taken
CALL {
  WITH light, taken
  UNWIND light[..taken] AS n
  MATCH (n)-[r{{types}}]-(m{{neighbour_labels}}) WHERE {{may_allow_arc m}}{{with_verdicts m}}
  RETURN {{arcs n m}}
}
RETURN nodes, degrees, taken, arcs
