// A change for each_node: hands a node of $graph over to the user. Without the mark, steinerdb never deletes it.
WHERE n._steinerdb_loaded = $graph
REMOVE n._steinerdb_loaded
