"""Where the graph lives: the protocols that verbs read through, and their forms on Neo4j and in memory."""
