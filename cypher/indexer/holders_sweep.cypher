// Deletes the holders whose nodes are no longer in the graph.
MATCH (holder:{{label}}) WHERE NOT EXISTS { MATCH (n{{labels}}) WHERE id(n) = holder.node }
CALL { WITH holder DELETE holder } IN TRANSACTIONS OF 5000 ROWS
