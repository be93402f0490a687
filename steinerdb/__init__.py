"""How are these things connected? Steiner trees on a live Neo4j graph."""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from steinerdb.database import SteinerDB
    from steinerdb.errors import SteinerDBError
    from steinerdb.graph import Graph
    from steinerdb.offline import solve
    from steinerdb.results import (
        CollectAnswer,
        ConnectAnswer,
        ContextAnswer,
        DistanceAnswer,
        Edge,
        Match,
        NearestAnswer,
        Node,
        Tree,
    )

__all__ = [
    "CollectAnswer",
    "ConnectAnswer",
    "ContextAnswer",
    "DistanceAnswer",
    "Edge",
    "Graph",
    "Match",
    "NearestAnswer",
    "Node",
    "SteinerDB",
    "SteinerDBError",
    "Tree",
    "solve",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())

# `steinerdb --help` must not wait for the driver and numba, nor a command that the resident answers for anything.
_ON_DEMAND = {"SteinerDB": "database", "Graph": "graph", "solve": "offline", "SteinerDBError": "errors"}


def __getattr__(name: str) -> Any:
    if name in ("errors", "results"):
        return import_module(f"steinerdb.{name}")
    if name not in __all__:
        raise AttributeError(f"module 'steinerdb' has no attribute {name!r}")
    return getattr(import_module(f"steinerdb.{_ON_DEMAND.get(name, 'results')}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
