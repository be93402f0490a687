"""Answers as files, one format a module. A writer sees only the answer's JSON, and returns text."""
