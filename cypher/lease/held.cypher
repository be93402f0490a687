// Whether $holder still has its claim.
MATCH (lease:_steinerdb_lease {graph: $graph, holder: $holder})
RETURN count(*) AS held
