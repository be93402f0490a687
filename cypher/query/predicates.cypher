// Reads nothing, but has the server check a request's predicate, with its own variable alone in scope.
CALL { MATCH {{pattern}} WHERE false RETURN {{variable}} }
WITH * WHERE ({{predicate}}
)
RETURN count(*) AS nothing
