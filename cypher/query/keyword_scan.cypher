// Up to $limit nodes whose texts match every pattern, with those texts. Unless it is given $ids, this scans.
// Nothing is read if that would be over $largest_scan nodes.
WITH {{size}} AS size
CALL {
  WITH size
  UNWIND CASE WHEN size <= $largest_scan THEN [1] END AS _
  CALL {
    MATCH (n{{labels}}) WHERE {{among}} AND {{allows_end n}}
    WITH n, {{texts}} AS texts
    WHERE {{patterns}}
    RETURN n, texts LIMIT $limit
  }
  RETURN collect([id(n), texts]) AS rows
}
RETURN rows, CASE WHEN size > $largest_scan THEN size END AS refused
