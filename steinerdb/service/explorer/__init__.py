"""The explorer: a page for asking without code. `page/` has its files, and `routes.py` serves them."""
