// Follows long sketch paths: for each [node, round] of $stops, up to three stored runs, joined.
// A run ends at the node that holds the next one; the landmark's own run is empty.
UNWIND $stops AS stop
WITH stop, stop[1] AS round
MATCH (n) WHERE id(n) = stop[0] AND n[$stamp] = $build + id(n)
WITH stop, round, n[$paths][n[$offsets][round]..n[$offsets][round + 1]] AS path
OPTIONAL MATCH (n) WHERE id(n) = path[-1] AND n[$stamp] = $build + id(n)
WITH stop, round, path + coalesce(n[$paths][n[$offsets][round]..n[$offsets][round + 1]], []) AS path
OPTIONAL MATCH (n) WHERE id(n) = path[-1] AND n[$stamp] = $build + id(n)
WITH stop, path + coalesce(n[$paths][n[$offsets][round]..n[$offsets][round + 1]], []) AS path
RETURN collect([stop, path]) AS rows
