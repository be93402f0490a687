// The index that finds a node's values, where they lie apart.
CREATE RANGE INDEX {{index}} IF NOT EXISTS FOR (holder:{{label}}) ON (holder.node)
