// The graph's nodes whose element id is one of $values.
UNWIND $values AS value
MATCH (n{{labels}}) WHERE elementId(n) = value
WITH collect(n) AS nodes, collect({
  value: value, id: id(n), element_id: elementId(n), labels: labels(n), keys: [name IN $keys | n[name]]
}) AS found
RETURN found, {{index_values}} AS index_values
