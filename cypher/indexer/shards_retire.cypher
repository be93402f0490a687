// For each [key of a first shard, kind, keyword] of $keys: those shards do not belong to $build or later builds.
UNWIND $keys AS names
MATCH (first:{{label}} {key: names[0]}) WHERE first.since < $build
UNWIND range(0, size([] + first.fences) - 1) AS number  // damage may have left something that is no list
MATCH (shard:{{label}} {key: names[1] + '/' + number + '/' + names[2]}) WHERE shard.since < $build
SET shard.until = $build
