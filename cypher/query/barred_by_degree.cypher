// Those of $ids that have over $filter_max_degree relationships, and are not $exempt.
UNWIND $ids AS i
MATCH (n) WHERE id(n) = i AND NOT i IN $exempt AND COUNT { (n)-[{{types}}]-() } > $filter_max_degree
RETURN collect(i) AS hubs
