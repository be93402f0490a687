"""What both forms of the adjacency promise."""

import networkx as nx
from oracle import grid, hubs, model

GRAPH = model(grid(10, 10) + [(100 + a, 100 + b, w) for a, b, w in hubs(200)])
EDGES = list(GRAPH.edges(data="weight"))


def arcs_of(ids, nodes):
    return sorted((ids[a], ids[b], GRAPH[a][b]["weight"]) for a in nodes for b in GRAPH[a])


def listed(arcs):
    return sorted(zip(arcs.tails, arcs.heads, arcs.weights, strict=True))


class AdjacencyContract:
    """The fixture `store` gives an adjacency of GRAPH, and the id that it has for each node."""

    def test_neighbours_skip_hubs_and_stop_at_the_budget(self, store):
        adjacency, ids = store
        asked = [0, 100, 11, 12, 9]
        found = adjacency.neighbours(ids[asked], 10, 9)
        assert found.nodes.tolist() == ids[asked].tolist()
        assert found.degrees.tolist() == [GRAPH.degree[node] for node in asked]
        assert found.expanded.tolist() == ids[[0, 11]].tolist()
        assert listed(found.arcs) == arcs_of(ids, [0, 11])
        assert (adjacency.ledger.round_trips, adjacency.ledger.arcs_read) == (1, 6)

    def test_pages_add_up_to_a_nodes_arcs(self, store):
        adjacency, ids = store
        pages = [adjacency.page(int(ids[100]), skip, 40) for skip in (0, 40)]
        assert [degree for degree, _ in pages] == [GRAPH.degree[100]] * 2
        assert sorted(listed(pages[0][1]) + listed(pages[1][1])) == arcs_of(ids, [100])
        assert (adjacency.ledger.round_trips, adjacency.ledger.arcs_read) == (2, 40 + GRAPH.degree[100])

    def test_degrees_cost_no_arcs(self, store):
        adjacency, ids = store
        assert adjacency.neighbours(ids, 0, 0).degrees.tolist() == [GRAPH.degree[node] for node in range(len(ids))]
        assert (adjacency.ledger.round_trips, adjacency.ledger.arcs_read) == (1, 0)

    def test_a_region_is_the_nearest_nodes_in_hops_outside_the_known_ones(self, store):
        adjacency, ids = store
        known = [44, 46]
        ball = nx.single_source_shortest_path_length(nx.restricted_view(GRAPH, known, []), 45, cutoff=3)
        found = adjacency.regions(ids[[45, 100]], len(ball), 10, ids[known])
        assert sorted(found.expanded) == sorted(ids[list(ball)])
        assert listed(found.arcs) == arcs_of(ids, ball)
        assert (adjacency.ledger.round_trips, adjacency.ledger.arcs_read) == (1, 2 * len(found.arcs.tails))

    def test_links_give_the_arcs_of_the_pairs_that_have_one(self, store):
        adjacency, ids = store
        found = adjacency.links(ids[[0, 0, 101]], ids[[1, 99, 100]])
        assert listed(found) == sorted((ids[a], ids[b], GRAPH[a][b]["weight"]) for a, b in [(0, 1), (101, 100)])
        assert (adjacency.ledger.round_trips, adjacency.ledger.arcs_read) == (1, 3)
