// Whether the write $receipt was committed. The SET takes the lock, and so waits for a commit that is under way.
MATCH (lease:_steinerdb_lease {graph: $graph, holder: $holder})
SET lease.renewed = timestamp()
WITH lease WHERE lease.receipt = $receipt
RETURN count(*) AS signed
