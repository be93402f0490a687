// The labels and properties by which an index can find nodes, and whether those are unique.
SHOW INDEXES YIELD type, state, entityType, labelsOrTypes, properties, owningConstraint
WHERE type = 'RANGE' AND state = 'ONLINE' AND entityType = 'NODE' AND size(properties) = 1
RETURN labelsOrTypes[0] AS label, properties[0] AS property, owningConstraint IS NOT NULL AS unique
