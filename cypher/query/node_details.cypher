// What an answer shows of the nodes $ids. Never the node itself: it would bring its sketch along.
// Each is a list, which both ends handle faster than a map.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i
RETURN collect([
  i, elementId(n), labels(n), [name IN $keys | n[name]], coalesce(n.name, n.title),
  [name IN coalesce($properties, keys(n)) WHERE NOT name STARTS WITH '_steinerdb' | [name, n[name]]],
  {{is_indexed}}
]) AS nodes
