// Up to $limit nodes whose texts match every pattern, with those texts. Unless it is given $ids, this scans.
MATCH (n{{labels}}) WHERE {{among}}
WITH n, {{texts}} AS texts
WHERE {{patterns}}
WITH n, texts LIMIT $limit
RETURN collect([id(n), texts]) AS rows
