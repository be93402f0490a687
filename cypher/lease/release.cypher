// Gives up the claim of $holder.
MATCH (lease:_steinerdb_lease {graph: $graph, holder: $holder})
DELETE lease
