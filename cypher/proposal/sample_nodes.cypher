// The short properties of up to $limit nodes with a label.
MATCH (n{{label}}) WHERE n{{labels}}
WITH n LIMIT $limit
RETURN collect([name IN keys(n) WHERE NOT name STARTS WITH '_steinerdb' AND toStringOrNull(n[name]) IS NOT NULL |
  [name, CASE WHEN n[name] = toString(n[name]) THEN left(n[name], 200) ELSE n[name] END]]) AS rows
