// For each [node, pivot] of $stops: up to $hops further nodes of a shortest path, by the exact labels.
// A step that finds no such label, as at a deleted node, repeats the node before it, which ends the walk.
UNWIND $stops AS stop
RETURN collect(reduce(path = [stop[0]], _ IN range(1, $hops) |
  CASE WHEN path[-1] = stop[1] OR path[-1] = path[-2] THEN path ELSE path + coalesce(COLLECT {
    MATCH (n) WHERE id(n) = path[-1]
    WITH {{holder}} AS holder, n
    WITH holder, {{slot}} AS slot
    WITH holder, slot, coalesce(holder[slot + 'pivots'], []) AS pivots
    RETURN holder[slot + 'onward'][[i IN range(0, size(pivots) - 1) WHERE pivots[i] = stop[1]][0]]
  }[0], path[-1]) END
)) AS rows
