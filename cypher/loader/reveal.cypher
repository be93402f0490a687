// A change for each_node, and the second part of swap: puts a node that was staged for $graph into that graph.
WHERE n:_steinerdb_staged AND n._steinerdb_loaded = $graph
REMOVE n:_steinerdb:_steinerdb_staged SET n:{{name}}
