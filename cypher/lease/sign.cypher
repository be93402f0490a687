// Notes on the claim of $holder that the write $receipt is part of this transaction.
MATCH (lease:_steinerdb_lease {graph: $graph, holder: $holder})
SET lease.receipt = $receipt
RETURN count(*) AS held
