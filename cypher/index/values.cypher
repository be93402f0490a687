// The index's $fields on those among $ids that the serving build has indexed.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i
WITH n, i, {{slot}} AS slot WHERE slot IS NOT NULL
RETURN collect([i] + [field IN $fields | n[slot + field]]) AS rows
