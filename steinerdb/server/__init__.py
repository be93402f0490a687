"""The local Neo4j Community server: a separate process, run from its Maven jars."""
