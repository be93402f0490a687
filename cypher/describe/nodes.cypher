// The graph's nodes among the first $window with a label, by their labels: how many, and a few spread over them.
// A text or a list is cut short, since only its kind is wanted.
MATCH (n{{label}})
WITH n LIMIT $window
WITH n WHERE n{{labels}}
WITH labels(n) AS labels, collect(n) AS nodes
ORDER BY size(nodes) DESC LIMIT $groups
RETURN collect({
  labels: labels, count: size(nodes),
  sample: [n IN [i IN range(0, size(nodes) - 1, size(nodes) / $sample + 1) | nodes[i]] | {
    element_id: elementId(n), keys: [name IN $keys | n[name]], name: n.name, title: n.title,
    properties: [name IN keys(n) WHERE NOT name STARTS WITH '_steinerdb' | [name,
      CASE WHEN toStringOrNull(n[name]) IS NULL THEN [] WHEN n[name] = toString(n[name]) THEN '' ELSE n[name] END]]
  }]
}) AS {{column}}
