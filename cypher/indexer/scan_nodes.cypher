// Every node of the graph with its out-degree, in rows of bounded size. Only the indexer and the benchmark ask this.
MATCH (n{{labels}})
WITH id(n) AS i, COUNT { (n)-[{{types}}]->() } AS degree
RETURN i / 65536 AS page, collect(i) AS nodes, collect(degree) AS degrees
