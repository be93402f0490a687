// The index's $fields of those among $ids that the serving build has indexed.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i
WITH {{holder}} AS holder, n, i
WITH holder, i, {{slot}} AS slot WHERE slot IS NOT NULL
RETURN collect([i] + [field IN $fields | holder[slot + field]]) AS rows
