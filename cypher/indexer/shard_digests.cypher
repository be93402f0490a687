// The key and the digest of each first shard that belongs to the build $build.
MATCH (shard:{{label}})
WHERE shard.digest IS NOT NULL AND shard.since <= $build AND NOT coalesce(shard.until <= $build, false)
RETURN shard.key AS key, shard.digest AS digest
