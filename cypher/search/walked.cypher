// How many relationships `facts` walks.
UNWIND $ids AS i
MATCH (n{{labels}}) WHERE id(n) = i
WITH COUNT { (n)-[{{types}}]-() } AS degree
RETURN sum(CASE WHEN degree < $most_walked THEN degree ELSE $most_walked END) AS walked
