"""Refreshing as a client of another home would."""

import shutil


def refresh_without_memo(graph, **options):
    """It computes every node's values again, and holds them against those that are stored."""
    shutil.rmtree(graph._store.connection.home / "indexes")
    return graph.index.refresh(**options)
