"""How are these things connected? Steiner trees on a live Neo4j graph."""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from steinerdb.errors import SteinerDBError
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

if TYPE_CHECKING:
    from steinerdb.database import SteinerDB
    from steinerdb.graph import Graph
    from steinerdb.offline import solve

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

# These bring in the driver and numba, which `steinerdb --help` must not wait for.
_ON_DEMAND = {"SteinerDB": "steinerdb.database", "Graph": "steinerdb.graph", "solve": "steinerdb.offline"}


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'steinerdb' has no attribute {name!r}")
    return getattr(import_module(_ON_DEMAND[name]), name)
