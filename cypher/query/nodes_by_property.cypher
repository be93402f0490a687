// The graph's nodes with a given label whose property is one of $values.
// Nothing is read if that label has over $largest_scan nodes.
WITH {{size}} AS size
CALL {
  WITH size
  UNWIND CASE WHEN size <= $largest_scan THEN [1] END AS _
  CALL {
    MATCH (n{{label}}) WHERE n.{{property}} IN $values AND n{{labels}}
    RETURN n
  }
  RETURN collect(n) AS nodes, collect({
    value: n.{{property}}, id: id(n), element_id: elementId(n), labels: labels(n), keys: [name IN $keys | n[name]]
  }) AS found
}
RETURN found, {{index_values}} AS index_values, CASE WHEN size > $largest_scan THEN size END AS refused
