// Stores $rows[i], a list of values, under the index's property names on the node $ids[i].
// A node that has just these values under the names $standing, with the stamp $stamp, is left alone.
UNWIND range(0, size($ids) - 1) AS i
MATCH (n{{labels}}) WHERE id(n) = $ids[i]
WITH n, $rows[i] AS row
WHERE $standing IS NULL OR any(j IN range(0, size(row) - 1) WHERE
  coalesce(n[$standing[j]], [-1]) <> coalesce(CASE j WHEN 0 THEN $stamp + id(n) ELSE row[j] END, [-1]))
SET {{assignments}}
RETURN count(*) AS written
