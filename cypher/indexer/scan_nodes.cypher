// The graph's nodes in $stretches of ids, with their out-degrees and any texts, in a row for each set of labels.
UNWIND $stretches AS stretch
UNWIND range(stretch[0], stretch[1]) AS i
MATCH (n{{labels}}) WHERE id(n) = i
WITH n, i, {{texts}} AS texts
RETURN labels(n) AS labels, collect(i) AS nodes, collect(COUNT { (n)-[{{types}}]->() }) AS degrees,
       collect(CASE WHEN size(texts) > 0 THEN [i, texts] END) AS texts
