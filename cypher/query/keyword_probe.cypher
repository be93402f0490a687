// Whether the full-text index $index shows this login any node at all.
CALL db.index.fulltext.queryNodes($index, '*:*', {limit: 1}) YIELD node
RETURN count(node) > 0 AS shows
