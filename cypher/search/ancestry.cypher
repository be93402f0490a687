// Up to $most_arcs taxonomy relationships above $ids, as pairs of child and parent: up to $size ancestors each.
UNWIND $ids AS i
MATCH (start{{labels}}) WHERE id(start) = i
CALL {
  WITH start
  MATCH (start)-[{{taxonomy}}*0..64]->(n)
  WITH DISTINCT n LIMIT $size
  RETURN n
}
MATCH (n{{labels}})-[{{taxonomy}}]->(m{{labels}})
WITH n, m LIMIT $most_arcs
RETURN collect(id(n)) AS tails, collect(id(m)) AS heads
