// The shards with one of $keys that belong to the build $build.
MATCH (shard:{{label}}) WHERE shard.key IN $keys AND shard.since <= $build AND NOT coalesce(shard.until <= $build, false)
RETURN collect(properties(shard)) AS shards
