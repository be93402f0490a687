// The key, the digest and the size of each first shard that belongs to the build $build.
MATCH (shard:{{label}})
WHERE shard.digest IS NOT NULL AND shard.since <= $build AND NOT coalesce(shard.until <= $build, false)
RETURN shard.key AS key, shard.digest AS digest, coalesce(toIntegerOrNull(shard.bytes), 0) AS bytes
