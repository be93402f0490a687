// The relationships between $tails[i] and $heads[i], for each i, as arcs.
UNWIND range(0, size($tails) - 1) AS i
MATCH (a{{labels}}) WHERE id(a) = $tails[i] AND {{allows a}}
MATCH (b{{labels}}) WHERE id(b) = $heads[i] AND {{allows b}}
WITH a, b LIMIT 9223372036854775807  // binds both ends first, so that the lower degree is the one walked
MATCH (a)-[r{{types}}]-(b) WHERE {{may_allow_arc b}}{{with_verdicts b}}
RETURN {{arcs a b}}
