// The full-text indexes of nodes that are as good as steinerdb's own.
SHOW FULLTEXT INDEXES YIELD name, state, entityType, labelsOrTypes, properties, options
WHERE state = 'ONLINE' AND entityType = 'NODE'
  AND options.indexConfig['fulltext.analyzer'] = 'standard-no-stop-words'
  AND NOT options.indexConfig['fulltext.eventually_consistent']
RETURN name, labelsOrTypes AS labels, properties
