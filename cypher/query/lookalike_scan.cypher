// The $limit nodes with a value that holds most of $pieces, for its length.
MATCH (n{{label}}) WHERE n{{labels}}
UNWIND [] + {{values}} AS value
WITH n, ' ' + toLower(toStringOrNull(value)) + ' ' AS text WHERE text IS NOT NULL
WITH n, size([piece IN $pieces WHERE text CONTAINS piece]) AS held, size(text) AS length WHERE held > 0
WITH n, max(1.0 * held / ($slack + CASE WHEN length < $longest THEN length ELSE $longest END)) AS share
ORDER BY share DESC, id(n) LIMIT $limit
WITH n, false AS is_carrier
RETURN collect({{lookalike}}) AS nodes
