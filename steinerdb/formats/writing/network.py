"""An answer as a NetworkX graph."""

from typing import Any

import networkx as nx

from steinerdb.formats.writing.contents import contents
from steinerdb.formats.writing.summary import Json


def network(answer: Json) -> Any:
    nodes, edges = contents(answer)
    graph = nx.DiGraph()
    graph.add_nodes_from((node.pop("key"), node) for node in nodes)
    graph.add_edges_from((edge.pop("source"), edge.pop("target"), edge) for edge in edges)
    return graph
