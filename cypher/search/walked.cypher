// How many relationships `facts` walks.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i AND {{allows n}}
WITH COUNT { (n)-[{{types}}]-() } AS degree
RETURN sum(CASE WHEN degree < $most_each THEN degree ELSE $most_each END) AS walked
