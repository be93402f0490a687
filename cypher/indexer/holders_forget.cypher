// Deletes the holders of the nodes $ids, which have left the graph.
MATCH (holder:{{label}}) WHERE holder.node IN $ids
DELETE holder
