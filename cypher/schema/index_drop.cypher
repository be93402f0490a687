// Drops one of steinerdb's own schema indexes.
DROP INDEX {{index}} IF EXISTS
