// The index that finds a graph's shards by key.
CREATE RANGE INDEX {{index}} IF NOT EXISTS FOR (shard:{{label}}) ON (shard.key)
