// Of those of $ids that have a label and the mark of $graph: deletes up to $limit relationships, and the nodes too if
// those were all. So not even a hub makes a large transaction.
UNWIND $ids AS i
MATCH (n) WHERE id(n) = i AND n:{{label}} AND n._steinerdb_loaded = $graph
WITH collect(n) AS nodes
CALL {
  WITH nodes
  UNWIND nodes AS n
  MATCH (n)-[r]-()
  WITH DISTINCT r LIMIT $limit
  DELETE r
  RETURN count(*) < $limit AS done
}
FOREACH (n IN CASE WHEN done THEN nodes END | DETACH DELETE n)
RETURN done
