// No shard belongs to $build or later builds.
MATCH (shard:{{label}})
CALL { WITH shard SET shard.until = $build } IN TRANSACTIONS OF 200 ROWS
