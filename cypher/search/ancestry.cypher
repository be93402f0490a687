// The taxonomy relationships above $ids, as pairs of child and parent: up to $size ancestors each.
UNWIND $ids AS i
MATCH (start{{labels}}) WHERE id(start) = i
CALL {
  WITH start
  MATCH (start)-[{{taxonomy}}*0..64]->(n)
  WITH DISTINCT n LIMIT $size
  RETURN n
}
MATCH (n{{labels}})-[{{taxonomy}}]->(m{{labels}})
RETURN collect(id(n)) AS tails, collect(id(m)) AS heads
