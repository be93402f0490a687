"""The nearest nodes with a keyword. One method a file; `methods.METHODS` is the way in."""
