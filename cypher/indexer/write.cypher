// A change for each_node: stores $rows[i], a list of values, under the index's property names.
// A node that has just these values under the names $standing, with the stamp $stamp, is left alone.
WHERE n{{labels}}
WITH n, $rows[i] AS row
WHERE $standing IS NULL OR any(j IN range(0, size(row) - 1) WHERE
  coalesce(n[$standing[j]], [-1]) <> coalesce(CASE j WHEN 0 THEN $stamp + id(n) ELSE row[j] END, [-1]))
SET {{assignments}}
