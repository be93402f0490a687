// A part of write, for an index that lies apart: the node of our own that holds the values of n, with n's key.
MERGE (holder:{{label}} {node: id(n), slot: $slot})
ON CREATE SET holder:_steinerdb
SET holder.key = {{key}}
