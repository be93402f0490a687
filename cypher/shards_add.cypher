// Creates a node for each map of $shards, which belongs to the builds from $build on.
UNWIND $shards AS fields
CREATE (shard:_steinerdb:{{label}})
SET shard = fields, shard.since = $build
