// The first $window nodes with a label. The graph's own are chosen afterwards, so that the work is bounded.
MATCH (n{{label}}) RETURN {{place}} AS scan, n LIMIT $window
