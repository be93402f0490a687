"""Lazy searches that several methods share, on the part of the graph that a request has read."""
