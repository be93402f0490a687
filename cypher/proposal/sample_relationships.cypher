// The numeric properties of up to $limit of the graph's relationships of a type.
MATCH ({{labels}})-[r{{type}}]->({{labels}})
WITH r LIMIT $limit
RETURN collect([name IN keys(r) WHERE r[name] >= 0 OR r[name] < 0 | [name, r[name]]]) AS rows
