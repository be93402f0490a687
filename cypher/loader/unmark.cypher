// Hands a loaded graph's nodes over to the user: without the mark, steinerdb never deletes them.
MATCH (n:{{name}}) WHERE n._steinerdb_loaded = $graph
CALL { WITH n REMOVE n._steinerdb_loaded } IN TRANSACTIONS OF 10000 ROWS
