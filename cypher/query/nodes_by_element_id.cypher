// The graph's nodes whose element id is one of $values.
UNWIND $values AS value
MATCH (n{{labels}}) WHERE elementId(n) = value
RETURN collect([value, id(n), elementId(n)]) AS found
