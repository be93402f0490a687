// As later_runs, for format 1. There a node has its whole distance, so these runs add nothing to it.
UNWIND $stops AS stop
RETURN collect(reduce(runs = [[true, 0, [stop[0]]]], _ IN range(1, $runs) |
  CASE WHEN runs[-1][0] THEN runs + COLLECT {
    MATCH (n) WHERE id(n) = runs[-1][2][-1]
    WITH n AS holder, n
    WITH n, {{slot}} AS slot WHERE slot IS NOT NULL
    WITH n, slot, n[slot + 'offsets'] AS offsets
    WITH n, slot, n[slot + 'paths'][offsets[stop[1]]..offsets[stop[1] + 1]] AS run
    RETURN [run[-1] <> n[slot + 'landmarks'][stop[1]], 0, run]
  } ELSE runs END
)[1..]) AS rows
