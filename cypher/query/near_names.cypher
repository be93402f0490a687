// Up to $limit texts among the $properties of the graph's nodes that could be misspellings of $text.
// One slip leaves the length nearly as it was, and either the first two letters or the last two.
MATCH (n{{label}}) WHERE n{{labels}}
UNWIND $properties AS property
WITH n, property, toLower(toStringOrNull(n[property])) AS text
WHERE text STARTS WITH $text
   OR abs(size(text) - size($text)) <= 3 AND (text STARTS WITH left($text, 2) OR text ENDS WITH right($text, 2))
WITH n, property LIMIT $limit
RETURN collect([id(n), labels(n), property, n[property]]) AS rows
