// A change for each_node: stores $rows[i], a list of values, under the index's property names.
WHERE n{{labels}}
WITH n, $rows[i] AS row
{{holding}}
SET {{assignments}}
