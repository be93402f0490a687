// Deletes the shards that do not belong to the build $build, and takes back what a failed later build retired.
MATCH (shard:{{label}}) WHERE shard.since > $build OR shard.until IS NOT NULL
CALL {
  WITH shard
  WITH shard, shard.since > $build OR shard.until <= $build AS is_debris
  REMOVE shard.until
  WITH shard WHERE is_debris
  DELETE shard
} IN TRANSACTIONS OF 200 ROWS
