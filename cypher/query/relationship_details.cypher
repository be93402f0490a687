// What an answer shows of the relationships between $tails[i] and $heads[i].
// $properties lists the properties wanted; null asks for all.
UNWIND range(0, size($tails) - 1) AS i
MATCH (a{{labels}}) WHERE id(a) = $tails[i] AND {{allows a}}
MATCH (b{{labels}}) WHERE id(b) = $heads[i] AND {{allows b}}
WITH a, b LIMIT 9223372036854775807  // binds both ends first, so that the lower degree is the one walked
MATCH (a)-[r{{types}}]-(b) WHERE {{allows_link}}
RETURN collect([
  id(startNode(r)), id(endNode(r)), {{weight}}, type(r), elementId(r),
  [name IN coalesce($properties, keys(r)) | [name, r[name]]]{{further_columns a b}}
]) AS relationships
