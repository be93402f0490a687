// Among the first $most_walked relationships of each of $ids, up to $most_alike of each type and direction.
// With each arc come its fan, which is how many there are like it, and the labels and the degree of its head.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i
WITH n, toFloat(COUNT { (n)-[{{types}}]-() }) / $most_walked AS times_walked
CALL {
  WITH n
  MATCH (n)-[r{{types}}]-(m)
  WITH n, r, m LIMIT $most_walked
  WHERE m <> n AND m{{labels}} AND {{may_allow_arc m}}{{with_verdicts m}}
  WITH type(r) AS type, startNode(r) = n AS outgoing, collect([r, m]) AS alike
  UNWIND alike[..$most_alike] AS one
  RETURN one[0] AS r, one[1] AS m, type, outgoing, size(alike) AS fan
}
WITH n, r, m, type, outgoing, fan * CASE WHEN times_walked > 1 THEN times_walked ELSE 1 END AS fan{{with_verdicts m}}
RETURN {{arcs n m}}, {
  types: collect(type), outgoing: collect(outgoing), fans: collect(fan), labels: collect(labels(m)),
  degrees: collect(COUNT { (m)-[{{types}}]-() })
} AS facts
