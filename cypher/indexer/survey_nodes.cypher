// For each page of $stretches and each set of labels: a digest of those nodes, and one of the seals of their values.
// Cypher cannot hash a text, so texts come as they are.
UNWIND $stretches AS stretch
UNWIND range(stretch[0], stretch[1]) AS i
MATCH (n{{labels}}) WHERE id(n) = i
WITH {{holder}} AS holder, n, i, {{texts}} AS texts
WITH i / $page AS page, labels(n) AS labels, sum(cos(i * $node_pitch)) AS digest,
     collect(CASE WHEN size(texts) > 0 THEN [i, texts] END) AS texts,
     sum(CASE WHEN holder.{{stamp}} = $stamp + i THEN cos(i * $node_pitch + toIntegerOrNull(holder.{{seal}})) END) AS seals
RETURN collect([page, labels, digest, texts, seals]) AS groups
