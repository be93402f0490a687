// The graph's nodes in some scans, by scan and labels: how many, and a few spread over them.
// A text or a list is emptied, since only its kind is wanted.
CALL { {{scans}} }
WITH scan, n WHERE n{{labels}}
WITH scan, labels(n) AS labels, collect(n) AS nodes
ORDER BY size(nodes) DESC LIMIT $groups
RETURN collect({
  scan: scan, labels: labels, count: size(nodes),
  sample: [n IN [i IN range(0, size(nodes) - 1, size(nodes) / $sample + 1) | nodes[i]] | {
    element_id: elementId(n), keys: [name IN $keys | n[name]], name: n.name, title: n.title,
    properties: [name IN keys(n) WHERE NOT name STARTS WITH '_steinerdb' | [name,
      CASE WHEN toStringOrNull(n[name]) IS NULL THEN [] WHEN n[name] = toString(n[name]) THEN '' ELSE n[name] END]]
  }]
}) AS groups
