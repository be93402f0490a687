// A tree that joins some nodes: their paths to a shared landmark, in the round where that is cheapest (sketch).
// Edit the first two lines. No row: the index has no live tree.
// The index must not lie --apart. One of format 1 must be built without --compress.
WITH 'steinerdb-demo' AS graph, 'weight' AS weight
MATCH (t:`steinerdb-demo`) WHERE t.id IN ['Frankenstein', 'Alan Turing', 'Mount Tambora']

MATCH (entry:_steinerdb_graph {name: graph})
WITH weight, '_steinerdb_' + graph + '_' + entry.index_slot + '_' AS slot, entry.index_build AS build,
     collect(t) AS terminals
WHERE all(t IN terminals WHERE t[slot + 'stamp'][1..] = [build, id(t)])
UNWIND range(0, coalesce(terminals[0][slot + 'runs'][0] / 2, size(terminals[0][slot + 'landmarks'])) - 1) AS round

// A path is stored in runs. Each ends at the node that holds the next, and the landmark's own is empty.
UNWIND terminals AS t
WITH weight, round, size(terminals) AS count, reduce(way = {path: [id(t)], goesOn: true}, _ IN range(1, 256) |
  CASE WHEN way.goesOn THEN COLLECT {
    MATCH (n) WHERE id(n) = way.path[-1] AND n[slot + 'stamp'][1..] = [build, id(n)]
    WITH n, n[slot + 'runs'] AS runs, n[slot + 'offsets'] AS offsets
    WITH coalesce(runs[runs[runs[round] / 2]..runs[runs[round] / 2 + 1]],
                  n[slot + 'paths'][offsets[round]..offsets[round + 1]]) AS run  // the second is of format 1
    RETURN {path: way.path + run, goesOn: size(run) > 0}
  }[0] ELSE way END) AS way
WHERE NOT way.goesOn
WITH weight, round, count, way.path[-1] AS landmark, collect(way.path) AS paths WHERE size(paths) = count

// The steps that all the paths share lead only to the landmark.
UNWIND paths AS path
UNWIND range(0, size(path) - 2) AS i
WITH weight, round, count, path[i] AS tail, path[i + 1] AS head, count(*) AS uses WHERE uses < count
WITH weight, round, COLLECT {
  MATCH (a)-[r]-(b) WHERE id(a) = tail AND id(b) = head
  RETURN r ORDER BY coalesce(r[weight], 1)
}[0] AS r
WITH round, count(*) AS steps, collect(r) AS relationships, sum(coalesce(r[weight], 1)) AS cost
WHERE size(relationships) = steps
RETURN cost, [r IN relationships | [startNode(r), r, endNode(r)]] AS tree ORDER BY cost, round LIMIT 1
