// What an answer shows of the nodes $ids. Never the node itself: it would bring its sketch along.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i
RETURN collect({
  id: i, element_id: elementId(n), labels: labels(n), name: coalesce(n.name, n.title),
  keys: [name IN $keys | n[name]], stamped: {{slot}} IS NOT NULL,
  properties: [name IN coalesce($properties, keys(n)) WHERE NOT name STARTS WITH '_steinerdb' | [name, n[name]]]
}) AS nodes
