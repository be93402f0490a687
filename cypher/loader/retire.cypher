// A change for each_node, and the first part of swap: hides a node that was loaded for $graph.
WHERE n:{{name}} AND n._steinerdb_loaded = $graph
REMOVE n:{{name}} SET n:_steinerdb:_steinerdb_retired
