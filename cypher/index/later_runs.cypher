// Follows long sketch paths: for each [node, round] of $stops, up to $runs stored runs.
// Each is whether the path goes on after it, its length, and its nodes. It goes on from the last of them.
UNWIND $stops AS stop
RETURN collect(reduce(runs = [[true, 0, [stop[0]]]], _ IN range(1, $runs) |
  CASE WHEN runs[-1][0] THEN runs + COLLECT {
    MATCH (n) WHERE id(n) = runs[-1][2][-1]
    WITH {{holder}} AS holder, n
    WITH holder, {{slot}} AS slot WHERE slot IS NOT NULL
    WITH holder[slot + 'runs'] AS list, holder[slot + 'lengths'] AS lengths
    WITH list, lengths, list[stop[1]] / 2 AS route
    RETURN [list[stop[1]] % 2 = 1, lengths[route - list[0] / 2], list[list[route]..list[route + 1]]]
  } ELSE runs END
)[1..]) AS rows
