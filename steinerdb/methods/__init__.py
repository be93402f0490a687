"""How each verb searches: one method a file, found through the `table` of its package."""
