// The first and the last id of the graph's nodes in each page of $page ids. Only the indexer and the benchmark ask
// this. To collect the nodes here would hold all of them at once.
MATCH (n{{labels}})
WITH id(n) / $page AS page, min(id(n)) AS first, max(id(n)) AS last
RETURN collect([first, last]) AS stretches
