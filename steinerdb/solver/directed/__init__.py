"""Directed and prize-collecting trees in a graph that is all in memory. `solve.solve` is the way in."""
