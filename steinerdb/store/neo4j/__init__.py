"""The store on Neo4j. It runs the statements of cypher/; no verb or method imports it."""
