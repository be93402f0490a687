// Follows long sketch paths: for each [node, round] of $stops, up to $runs stored runs, joined.
// A run ends at the node that holds the next one; the landmark's own run is empty.
UNWIND $stops AS stop
RETURN collect(reduce(path = [stop[0]], _ IN range(1, $runs) |
  path + coalesce(COLLECT {
    MATCH (n) WHERE id(n) = path[-1]
    WITH n, {{slot}} AS slot
    WITH n, slot, n[slot + 'offsets'] AS offsets
    RETURN n[slot + 'paths'][offsets[stop[1]]..offsets[stop[1] + 1]]
  }[0], [])
)) AS rows
