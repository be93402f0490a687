// The graph's relationships in some scans, by type and the labels of their ends, as nodes.cypher gives nodes.
CALL { {{scans}} }
WITH r, startNode(r) AS a, endNode(r) AS b WHERE a{{labels}} AND b{{labels}}
WITH type(r) AS type, labels(a) AS sources, labels(b) AS targets, collect(r) AS links
ORDER BY size(links) DESC LIMIT $groups
RETURN collect({
  type: type, sources: sources, targets: targets, count: size(links),
  ends: [n IN [startNode(links[0]), endNode(links[0])] | [n.name, n.title] + [name IN $keys | n[name]]],
  sample: [r IN [i IN range(0, size(links) - 1, size(links) / $sample + 1) | links[i]] | {
    properties: [name IN keys(r) WHERE NOT name STARTS WITH '_steinerdb' | [name,
      CASE WHEN toStringOrNull(r[name]) IS NULL THEN [] WHEN r[name] = toString(r[name]) THEN '' ELSE r[name] END]]
  }]
}) AS groups
