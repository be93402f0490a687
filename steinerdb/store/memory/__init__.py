"""The store of a graph in arrays. It counts as if it were a server, so that budgets bind as they do on one."""
