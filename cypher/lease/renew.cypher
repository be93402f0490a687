// Shows that $holder still lives, unless its claim has been deleted.
MATCH (lease:_steinerdb_lease {graph: $graph, holder: $holder})
SET lease.renewed = timestamp(), lease.renewals = lease.renewals + 1
RETURN count(*) AS held
