// The labels on which an index can find nodes by their $property.
SHOW INDEXES YIELD type, state, entityType, labelsOrTypes, properties
WHERE type = 'RANGE' AND state = 'ONLINE' AND entityType = 'NODE' AND properties = [$property]
RETURN labelsOrTypes[0] AS label
