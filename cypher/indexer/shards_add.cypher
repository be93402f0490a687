// Creates a node for each map of $shards, which belongs to the builds from $build on.
UNWIND $shards AS fields
MERGE (shard:{{label}} {key: fields.key, since: $build})
SET shard:_steinerdb, shard += fields
