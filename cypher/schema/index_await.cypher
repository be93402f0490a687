// Returns once the schema index $index is ready, for a login that may not list indexes. It fails if there is none.
CALL db.awaitIndex($index, $seconds)
