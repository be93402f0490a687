// Reads nothing, but has the server check a request's predicate, with its own variable alone in scope.
// Gives the names of properties that the database knows.
CALL { MATCH {{pattern}} WHERE false RETURN {{variable}} }
WITH * WHERE ({{predicate}}
)
WITH count(*) AS nothing
CALL db.propertyKeys() YIELD propertyKey
RETURN collect(propertyKey) AS properties
