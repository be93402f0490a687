// Deletes the other claims on $graph that have not been renewed for $lapse ms, and lists the rest.
MATCH (lease:_steinerdb_lease {graph: $graph}) WHERE lease.holder <> $holder
WITH lease, [lease.holder, lease.job, lease.renewals] AS rival, timestamp() - lease.renewed > $lapse AS lapsed
FOREACH (_ IN CASE WHEN lapsed THEN [1] END | DELETE lease)
RETURN collect(CASE WHEN NOT lapsed THEN rival END) AS rivals
