"""Answers as files, one format a module. A writer sees an answer only as dictionaries."""
