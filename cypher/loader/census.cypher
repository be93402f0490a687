// How many nodes with the graph's label were loaded for it, and how many are someone else's.
MATCH (n:{{name}})
WITH count(n) AS carriers, count(CASE WHEN n._steinerdb_loaded = $graph THEN 1 END) AS loaded
RETURN loaded, carriers - loaded AS others
