// Makes the label changes of a swap on a node of its own, so that a login which may not is refused while all is whole.
CREATE (n:_steinerdb:_steinerdb_staged {_steinerdb_loaded: $graph})
REMOVE n:_steinerdb:_steinerdb_staged SET n:{{name}}
REMOVE n:{{name}} SET n:_steinerdb:_steinerdb_retired
DELETE n
