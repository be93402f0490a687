// A tree that joins some nodes: their paths to a shared landmark, in the round where that is cheapest (sketch).
// Edit the first two lines. The index must be built without --compress. No row: the index has no live tree.
WITH 'steinerdb-demo' AS graph, 'weight' AS weight
MATCH (t:`steinerdb-demo`) WHERE t.id IN ['Frankenstein', 'Alan Turing', 'Mount Tambora']

MATCH (entry:_steinerdb_graph {name: graph})
WITH weight, '_steinerdb_' + graph + '_' + entry.index_slot + '_' AS slot, [1, entry.index_build] AS build,
     collect(t) AS terminals
WHERE all(t IN terminals WHERE t[slot + 'stamp'] = build + id(t))
UNWIND range(0, size(terminals[0][slot + 'landmarks']) - 1) AS round
WITH *, terminals[0][slot + 'landmarks'][round] AS landmark
WHERE all(t IN terminals WHERE t[slot + 'landmarks'][round] = landmark)

// A path is stored in runs. Each ends at the node that holds the next.
UNWIND terminals AS t
WITH weight, round, landmark, reduce(path = [id(t)], _ IN range(1, 64) |
  CASE WHEN path[-1] = landmark THEN path ELSE path + COLLECT {
    MATCH (n) WHERE id(n) = path[-1] AND n[slot + 'stamp'] = build + id(n)
    RETURN n[slot + 'paths'][n[slot + 'offsets'][round]..n[slot + 'offsets'][round + 1]]
  }[0] END) AS path
WITH weight, round, count(*) AS count, collect(path) AS paths WHERE size(paths) = count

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
