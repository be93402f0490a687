// The name by which privileges know this database. A connection may have an alias, or no name at all.
CALL db.info() YIELD name
RETURN name
