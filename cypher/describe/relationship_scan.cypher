// The first $window relationships of a type, or that leave a label.
MATCH ({{label}})-[r{{type}}]->() RETURN r LIMIT $window
