// Sets or removes (by null) fields of a graph's entry. An entry with nothing left to say is deleted.
MERGE (entry:_steinerdb:_steinerdb_graph {name: $graph})
ON CREATE SET entry.format = $format
SET entry += $fields
WITH entry WHERE entry.definition IS NULL AND entry.index IS NULL
DELETE entry
