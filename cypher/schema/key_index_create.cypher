// The index that finds a loaded graph's nodes by key.
CREATE RANGE INDEX {{index}} IF NOT EXISTS FOR (n:{{name}}) ON (n.id)
