"""Steiner trees: one method a file, found through `methods.METHODS`."""
