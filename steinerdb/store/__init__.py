"""Where the graph lives. This is the only package that knows Cypher."""
