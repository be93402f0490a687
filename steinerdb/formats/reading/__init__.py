"""The readers behind `load`. Each turns one kind of source into tables of exact strings."""
