// A change for each_node: removes the properties that $nulls names.
SET n += $nulls
