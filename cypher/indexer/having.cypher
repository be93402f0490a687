// The nodes that have any of $properties, in a row for each stretch of $page ids.
MATCH (n{{label}}) WHERE any(name IN keys(n) WHERE name IN $properties)
WITH id(n) / $page AS page, min(id(n)) AS first, max(id(n)) AS last
CALL {
  WITH first, last
  UNWIND range(first, last) AS i
  MATCH (n{{label}}) WHERE id(n) = i AND any(name IN keys(n) WHERE name IN $properties)
  RETURN collect(i) AS nodes
}
RETURN nodes
