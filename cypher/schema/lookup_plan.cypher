// Runs nothing. Its plan shows whether a schema index finds nodes by a property, to a login that may not list indexes.
EXPLAIN MATCH (n:{{label}}) WHERE n.{{property}} IN $values
RETURN id(n)
