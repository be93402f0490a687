// The ids of the nodes that have a holder, and are no longer in the graph.
MATCH (holder:{{label}}) WHERE NOT EXISTS { MATCH (n{{labels}}) WHERE id(n) = holder.node }
RETURN holder.node AS node
