// The stored definition and index header of the graph $graph, or of all graphs if that is null.
MATCH (entry:_steinerdb_graph) WHERE $graph IS NULL OR entry.name = $graph
RETURN collect(properties(entry)) AS entries
