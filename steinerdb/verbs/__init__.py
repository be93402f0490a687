"""From a request to its answer: checks, names, the method, and the closing live read."""
