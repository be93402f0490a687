// The graph's nodes with a given label whose property is one of $values.
MATCH (n{{label}}) WHERE n.{{property}} IN $values AND n{{labels}}
RETURN collect([n.{{property}}, id(n), elementId(n)]) AS found
