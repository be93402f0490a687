// An estimate of the distance between two nodes: the best way over a landmark that they share (gls).
// Edit the first two lines. The index must not lie --apart. One of format 1 must be built without --compress.
WITH 'steinerdb-demo' AS graph
MATCH (source:`steinerdb-demo` {id: 'Frankenstein'}), (target:`steinerdb-demo` {id: 'Alan Turing'})

MATCH (entry:_steinerdb_graph {name: graph})
WITH source, target, '_steinerdb_' + graph + '_' + entry.index_slot + '_' AS slot, entry.index_build AS build,
     entry.index_digits AS digits
WHERE all(n IN [source, target] WHERE n[slot + 'stamp'][1..] = [build, id(n)])

// A path is stored in runs. Each has a length, and ends at the node that holds the next. Format 1 has their sum.
// If weights have digits, a length that is stored as an integer is a code: docs/stored-form.md.
UNWIND [0, 1] AS side
WITH *, [source, target][side] AS start
UNWIND range(0, coalesce(start[slot + 'runs'][0] / 2, size(start[slot + 'landmarks'])) - 1) AS round
WITH side, reduce(way = {node: id(start), length: 0, goesOn: true}, _ IN range(1, 256) |
  CASE WHEN way.goesOn THEN COLLECT {
    MATCH (n) WHERE id(n) = way.node AND n[slot + 'stamp'][1..] = [build, id(n)]
    WITH n, n[slot + 'runs'] AS runs
    WITH n, runs, runs[round] / 2 AS route
    WITH n, runs, runs[runs[route]..runs[route + 1]] AS run, n[slot + 'lengths'][route - runs[0] / 2] AS stored
    WITH n, runs, run, CASE WHEN stored IS NULL THEN size(run)
                            WHEN digits > 0 AND NOT toString(stored) CONTAINS '.' THEN stored / 256 / 10 ^ digits
                            ELSE stored END AS length
    RETURN CASE WHEN runs IS NULL
      THEN {node: n[slot + 'landmarks'][round], length: n[slot + 'distances'][round], goesOn: false}
      ELSE {node: coalesce(run[-1], id(n)), length: way.length + length, goesOn: runs[round] % 2 = 1} END
  }[0] ELSE way END) AS way
WHERE NOT way.goesOn
WITH way.node AS landmark, side, min(way.length) AS length
WITH landmark, count(*) AS sides, sum(length) AS distance WHERE sides = 2
RETURN min(distance) AS distance
