// As neighbours.cypher, for one side of each node. A side is twice the id, plus $outgoing if its arrows point away.
UNWIND $sides AS side
MATCH (n{{labels}}) WHERE id(n) = side / 2 AND {{allows n}}
WITH side,
     CASE WHEN side % 2 = $outgoing THEN COUNT { (n)-[{{types}}]->() } ELSE COUNT { (n)<-[{{types}}]-() } END AS degree
WITH collect(side) AS nodes, collect(degree) AS degrees,
     collect(CASE WHEN degree <= $max_degree THEN side END) AS light,
     collect(CASE WHEN degree <= $max_degree THEN degree END) AS costs
WITH nodes, degrees, light,
     reduce(fit = [0, 0], cost IN costs |
       [fit[0] + toInteger(fit[1] + cost <= $max_arcs), fit[1] + cost])[0] AS taken
CALL {
  WITH light, taken
  UNWIND light[..taken] AS side
  MATCH (n) WHERE id(n) = side / 2
  CALL {
    WITH n, side
    UNWIND CASE WHEN side % 2 = $outgoing THEN [1] END AS _
    MATCH (n)-[r{{types}}]->(m{{neighbour_labels}})
    RETURN r, m
    UNION ALL
    WITH n, side
    UNWIND CASE WHEN side % 2 <> $outgoing THEN [1] END AS _
    MATCH (n)<-[r{{types}}]-(m{{neighbour_labels}})
    RETURN r, m
  }
  WITH n, r, m WHERE {{may_allow_arc m}}{{with_verdicts m}}
  RETURN {{arcs n m}}
}
RETURN nodes, degrees, taken, arcs
