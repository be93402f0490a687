// Whether the schema index $index is ready.
SHOW INDEXES YIELD name, state, failureMessage WHERE name = $index
RETURN state, failureMessage
