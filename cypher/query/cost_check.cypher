// Reads nothing, but has the server check a request's `relationship_cost`, with `r` alone in scope.
CALL { MATCH ()-[r]->() WHERE false RETURN r }
WITH * WHERE ({{cost}}
) IS NULL
RETURN count(*) AS nothing
