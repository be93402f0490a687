"""Keeping an index in step with its graph, and showing that it is."""
