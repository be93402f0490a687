// Deletes the shards that do not belong to the build $build, and takes back what a failed later build retired.
MATCH (shard:{{label}})
WITH shard, coalesce(0 < shard.since <= $build, false) AS is_begun
WHERE NOT is_begun OR shard.until IS NOT NULL
CALL {
  WITH shard, is_begun
  WITH shard, NOT is_begun OR shard.until <= $build AS is_debris
  REMOVE shard.until
  WITH shard WHERE is_debris
  DELETE shard
} IN TRANSACTIONS OF 200 ROWS
