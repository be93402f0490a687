"""An answer as a NetworkX graph."""

from typing import Any

import networkx as nx

from steinerdb.formats.writing.contents import contents, has_other_edges, has_paths, left_out
from steinerdb.formats.writing.summary import Json


def network(answer: Json) -> Any:
    nodes, edges = contents(answer)
    ends = [(edge.pop("source"), edge.pop("target")) for edge in edges]
    # As far as it can, the type follows from the request, and not from what was found.
    if has_other_edges(answer) or has_paths(answer) or len(set(ends)) < len(ends):
        graph = nx.MultiDiGraph()
        links: list[Any] = [(*pair, edge["element_id"], edge) for pair, edge in zip(ends, edges, strict=True)]
    else:
        graph = nx.DiGraph()
        links = [(*pair, edge) for pair, edge in zip(ends, edges, strict=True)]
    graph.add_nodes_from((node.pop("key"), node) for node in nodes)
    graph.add_edges_from(links)
    if "left_out" in answer:
        graph.graph["left_out"] = left_out(answer)
    return graph
