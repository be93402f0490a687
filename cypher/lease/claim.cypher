// Claims the right to write $graph, for $holder.
MERGE (lease:_steinerdb:_steinerdb_lease {graph: $graph, holder: $holder})
SET lease.job = $job, lease.renewed = timestamp(), lease.renewals = 0
