// The texts and the labels of $ids.
UNWIND $ids AS i
MATCH (n) WHERE id(n) = i
RETURN collect([i, {{texts}}, labels(n)]) AS rows
