// What this login may find and read. Any login may ask for its own, but only a server with roles knows the command.
SHOW USER PRIVILEGES YIELD access, action, resource, graph, segment
WHERE action IN ['traverse', 'read', 'match', 'graph_actions']
RETURN access, action, resource, graph, segment
