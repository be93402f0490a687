// An estimate of the distance between two nodes: the best way over a landmark that they share (gls).
// Edit the first two lines. The index must be built without --compress.
WITH 'steinerdb-demo' AS graph
MATCH (source:`steinerdb-demo` {id: 'Frankenstein'}), (target:`steinerdb-demo` {id: 'Alan Turing'})

MATCH (entry:_steinerdb_graph {name: graph})
WITH source, target, '_steinerdb_' + graph + '_' + entry.index_slot + '_' AS slot, [1, entry.index_build] AS build
WHERE all(n IN [source, target] WHERE n[slot + 'stamp'] = build + id(n))
WITH source[slot + 'landmarks'] AS a, source[slot + 'distances'] AS to_a,
     target[slot + 'landmarks'] AS b, target[slot + 'distances'] AS to_b
UNWIND range(0, size(a) - 1) AS i
UNWIND [j IN range(0, size(b) - 1) WHERE a[i] = b[j]] AS j
RETURN min(to_a[i] + to_b[j]) AS distance
