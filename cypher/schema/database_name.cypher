// The name by which privileges know this database, and its id. A connection may have an alias, or no name at all.
CALL db.info() YIELD name, id
RETURN name, id
