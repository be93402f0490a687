"""The in-memory solver, and `solve` on files."""

import gzip
import math
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from memory import arrays
from oracle import large_optimum, model, optimum, small_graphs

import steinerdb
from steinerdb import tuning
from steinerdb.kernels.best_first import best_first
from steinerdb.kernels.contraction import contracted
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.graphs import edges as edges_of
from steinerdb.ledger import Ledger
from steinerdb.solver import solve as solver


def spanning_cost(graph, nodes):
    part = graph.subgraph(nodes.tolist())
    assert nx.is_connected(part)
    return nx.minimum_spanning_tree(part).size("weight")


@pytest.mark.parametrize("tables", [True, False], ids=["tables", "branching"])
@pytest.mark.parametrize("effort", [0, math.inf])
@given(small_graphs(10, 24), st.data())
def test_a_solution_is_a_tree_above_its_bound_and_exact_when_it_says_so(tables, effort, case, data):
    group = st.lists(st.integers(0, case[0] - 1), min_size=1, max_size=data.draw(st.integers(1, 2)), unique=True)
    groups, graph = data.draw(st.lists(group, min_size=1, max_size=8)), model(case[1], range(case[0]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "MOST_TABLE_CELLS", tuning.MOST_TABLE_CELLS if tables else 0)
        found = solver.solve(arrays(*case), list(map(np.array, groups)), Ledger(), effort)
    best = optimum(graph, groups)
    assert (found is None) == (best == math.inf)
    if found:
        assert all(np.isin(group, found.nodes).any() for group in groups)
        assert found.bound.value <= best + 1e-9
        assert found.exact or effort == 0
        assert not found.exact or spanning_cost(graph, found.nodes) == pytest.approx(best)


@given(small_graphs(10, 24), st.data())
def test_the_nodes_to_start_from_do_not_change_the_optimum_even_if_they_make_no_tree(case, data):
    node, graph = st.integers(0, case[0] - 1), model(case[1], range(case[0]))
    groups = data.draw(st.lists(st.lists(node, min_size=1, max_size=2, unique=True), min_size=2, max_size=5))
    known = set(range(case[0])) - data.draw(st.sets(node))
    found = solver.solve(arrays(*case), list(map(np.array, groups)), Ledger(), math.inf, known)
    assert (spanning_cost(graph, found.nodes) if found else math.inf) == pytest.approx(optimum(graph, groups))


def test_any_spanning_tree_of_a_solution_meets_its_bound_however_many_edges_tie():
    for seed in range(150):
        chance = random.Random(seed)
        edges = [(a, b, chance.randint(1, 5)) for a, b in nx.gnm_random_graph(40, 90, seed).edges]
        groups = [np.array([node]) for node in chance.sample(range(40), 10)]
        if found := solver.solve(arrays(40, edges), groups, Ledger(), math.inf):
            assert spanning_cost(model(edges), found.nodes) == found.bound.value, seed


@pytest.mark.parametrize("seed", range(12))
def test_branching_finds_what_the_heuristics_miss(seed, monkeypatch):
    """Set cover in disguise, where dual ascent leaves a gap."""
    chance = random.Random(seed)
    edges = [(0, s, 10) for s in range(1, 11)]
    edges += [(s, t, 30 + chance.random()) for t in range(11, 25) for s in chance.sample(range(1, 11), 3)]
    graph, groups = model(edges), [[0], *([t] for t in range(11, 25))]
    monkeypatch.setattr(tuning, "MOST_TABLE_CELLS", 0)
    monkeypatch.setattr(tuning, "PATIENCE", 0)
    found = solver.solve(arrays(25, edges), list(map(np.array, groups)), Ledger(), math.inf)
    assert found.exact
    assert spanning_cost(graph, found.nodes) == pytest.approx(optimum(graph, groups)) == found.bound.value


@given(small_graphs(), st.data())
def test_dual_ascent_bounds_the_optimum_and_spares_an_optimal_tree(case, data):
    graph, whole = model(case[1], range(case[0])), arrays(*case)
    reachable = sorted(nx.node_connected_component(graph, 0))
    terminals = data.draw(st.lists(st.sampled_from(reachable), min_size=1, unique=True))
    groups = [[node] for node in terminals]
    best = optimum(graph, groups)
    limit, growth = data.draw(st.sampled_from([best + 1e-9, math.inf])), data.draw(st.sampled_from([1.2, 6]))
    ascent = dual_ascent(whole, np.array(terminals), terminals[0], limit=limit, growth=growth)
    assert ascent.bound <= best + 1e-9
    assert len(terminals) != 2 or ascent.bound == pytest.approx(best)
    kept = ascent.through <= best + 1e-9
    spared = model(zip(whole.tails()[kept], whole.head[kept], whole.weight[kept], strict=True), range(case[0]))
    assert optimum(spared, groups) == pytest.approx(best)


def tangle(seed, terminals):
    """A connected graph with chains, dead ends and ties, in which dual ascent often leaves a gap."""
    chance = random.Random(seed)
    low, high = chance.choice([(1, 1), (0, 3), (10, 14), (1, 1000)])
    pairs = [(node, chance.randrange(node)) for node in range(1, 90)]
    pairs += [(chance.randrange(60), chance.randrange(90)) for _ in range(chance.choice([15, 60, 150]))]
    edges = [(a, b, chance.randint(low, high)) for a, b in pairs]
    return arrays(90, edges), model(edges, range(90)), np.array(chance.sample(range(90), terminals))


@pytest.mark.parametrize("seed", range(20))
def test_contraction_keeps_the_optimum_and_gives_each_edge_its_chain_back(seed):
    whole, graph, terminals = tangle(seed, 4)
    cut = contracted(whole, np.ones(90, bool), terminals)
    assert cut.graph.size < 90
    smaller = model(zip(*edges_of(cut.graph), strict=True))
    assert large_optimum(smaller, cut.number[terminals, None].tolist()) == large_optimum(graph, terminals[:, None])
    for a, b, weight in smaller.edges(data="weight"):
        chain = graph.subgraph(np.flatnonzero(cut.expanded(np.array([a]), np.array([b]))))
        assert nx.dijkstra_path_length(chain, cut.origin[a], cut.origin[b]) == weight


@pytest.mark.parametrize("seed", range(30))
def test_best_first_search_finds_the_optimum_or_bounds_it(seed):
    whole, graph, terminals = tangle(seed, 6)
    best = large_optimum(graph, terminals[:, None])
    ascent = dual_ascent(whole, terminals, terminals[0], limit=best + 2, growth=50, itemised=True)
    found = best_first(whole, ascent, best + 2, 1e8)
    assert set(terminals) <= set(found.nodes)
    assert found.bound == best == spanning_cost(graph, found.nodes)
    assert best_first(whole, ascent, best - 1, 1e8).bound == math.inf
    assert all(ascent.bound <= best_first(whole, ascent, best, work).bound <= best for work in (0, 3e3, 3e4))


@pytest.mark.parametrize(
    "settings",
    [{}, {"FEW_TERMINALS": 2}, {"MOST_TABLE_CELLS": 0, "CORE_ARCS_PER_TERMINAL": 5}],
    ids=["few", "many", "core"],
)
def test_trees_and_bounds_enclose_the_optimum_and_repeat(settings, monkeypatch):
    for name, value in settings.items():
        monkeypatch.setattr(tuning, name, value)
    for seed in range(30):
        whole, graph, terminals = tangle(seed, 7)
        best = large_optimum(graph, terminals[:, None])
        efforts = tuning.EFFORT, tuning.EFFORT, math.inf
        found, again, proved = (solver.solve(whole, list(terminals[:, None]), Ledger(), effort) for effort in efforts)
        assert set(terminals) <= set(found.nodes) & set(proved.nodes)
        assert found.bound.value <= best <= spanning_cost(graph, found.nodes) <= 1.1 * best, seed
        assert (found.nodes.tolist(), found.bound) == (again.nodes.tolist(), again.bound)
        assert proved.bound.value == best == spanning_cost(graph, proved.nodes), seed


PACE = """SECTION Graph
Nodes 5
Edges 6
E 1 2 7
E 2 3 7
E 1 5 4
E 2 5 4
E 5 3 4
E 3 5 9
END

SECTION Terminals
Terminals 3
T 1
T 2
T 3
END

EOF
"""
STEINLIB = '33D32945 STP File, STP Format Version 1.0\n\nSection Comment\nName "E 1 1"\nEnd\n' + PACE.replace(
    "EOF", "SECTION Coordinates\nDD 1 0 0\nEND\nEOF"
)


@pytest.mark.parametrize(
    "content",
    [
        PACE.encode(),
        STEINLIB.encode(),
        gzip.compress(PACE.encode()),
        PACE.lower().replace("\n", " \r\n").encode("utf-16"),
    ],
)
def test_solve_prints_paces_format(content, cli, tmp_path):
    (tmp_path / "p").write_bytes(content)
    run = cli("solve", "--timeout", 60, tmp_path / "p")
    assert (run.status, run.out, run.err) == (0, "VALUE 12\n1 5\n2 5\n3 5\n", "Optimal.\n")


def test_solve_with_no_time_fractions_one_terminal_and_no_tree(cli, tmp_path):
    file = tmp_path / "p"
    file.write_text(PACE)
    hurried = steinerdb.solve(file, timeout=0)
    assert (hurried.status, hurried.cost) == ("feasible", 14)
    file.write_text(PACE.replace("1 5 4", "1 5 0.5"))
    assert cli("solve", file).out.startswith("VALUE 8.5\n")
    file.write_text(PACE.replace("T 2", "T 1").replace("T 3", "T 1"))
    assert cli("solve", file).out == "VALUE 0\n"
    file.write_text(PACE.replace("T 3", "T 4"))
    assert cli("solve", file).status == 3


def stp(graph, terminals):
    """Lines are parted by commas."""
    return f"SECTION Graph,Nodes 5,{graph},END,SECTION Terminals,{terminals},END,EOF".replace(",", "\n")


PATH = "Edges 3,E 1 2 4,E 2 3 4,E 3 4 9"


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (stp(PATH, "Terminals 3,TP 1 10,TP 3 9,TP 4 2.5"), "VALUE 10.5,1 2,2 3"),
        (stp(PATH, "Terminals 3,RootP 4,TP\t1\t\t10,TP 3 12"), "VALUE 17,4 3,3 2,2 1"),
        (stp(PATH, "Terminals 2,RootP 4,TP 1 1,TP 3 2"), "VALUE 3,4"),
        (stp(PATH, "TP 1 3,TP 5 7"), "VALUE 3,5"),
        (stp(PATH, "TP 1 3,T 3"), "VALUE 3,3"),
        (stp(PATH, "Root 3,T 1"), "VALUE 8,1 2,2 3"),
        (stp("Arcs 4,A 3 2 1,A 2 1 1,A 1 3 1,A 3 1 5", "Terminals 2,Root 3,T 3,T 1"), "VALUE 2,3 2,2 1"),
        (stp("Edges 2,AA 1 2 1 7,A 2 3 1", "Terminals 3,Root 2,T 1,T 3"), "VALUE 8,2 1,2 3"),
        (stp("A 2 1 1,A 2 3 1", "TP 1 5,TP 3 5"), "VALUE 2,2 1,2 3"),
    ],
)
def test_solve_reads_prizes_roots_and_arcs(text, printed, cli, tmp_path):
    (tmp_path / "p").write_text(text)
    run = cli("solve", tmp_path / "p")
    assert (run.status, run.out.splitlines(), run.err) == (0, printed.split(","), "Optimal.\n")


def test_solve_tells_the_cost_from_the_score_and_keeps_to_the_arrows(tmp_path):
    file = tmp_path / "p"
    file.write_text(stp(PATH, "RootP 3,TP 1 10,TP 4 2.5"))
    solved, hurried = steinerdb.solve(file), steinerdb.solve(file, timeout=0)
    assert (solved.cost, solved.score, solved.lower_bound, solved.root) == (8, 10.5, 10.5, 3)
    assert (hurried.status, hurried.score, hurried.lower_bound) == ("feasible", 10.5, 0)
    file.write_text(stp("A 1 2 1", "Root 2,T 1"))
    assert steinerdb.solve(file).status == "disconnected"
    file.write_text(stp("A 1 2 1e308,A 2 3 1e308", "Root 1,T 3"))
    with pytest.raises(steinerdb.SteinerDBError, match="no float can hold"):
        steinerdb.solve(file)


@pytest.mark.parametrize(
    ("old", "new", "mention"),
    [
        ("E 1 2 7", "E 1 2 -7", "line 4: the weight"),
        ("E 1 2 7", "E 1 2", "line 4: expected"),
        ("E 1 2 7", "E 1 6 7", "line 4: 6 is not one of the nodes"),
        ("E 1 2 7", "A 1 2 7", "is directed, and has no root"),
        ("Edges 6", "Arcs 6", "declares 6 arcs, and lists 0"),
        ("T 2", "TP 2 -1", "line 15: the prize"),
        ("T 2", "TP 2", "line 15: expected `TP node prize`"),
        ("T 2", "T 2 -1.5", "line 15: expected `T node`"),
        ("T 2\nT 3", "TP 2 1\nTP 2 3", "line 16: 2 has a prize already"),
        ("T 2\nT 3", "Root 2\nRootP 3", "line 16: the root is 2 already"),
        ("Edges 6", "HopLimit 6", "line 3: expected a count"),
        ("E 1 2 7\n", "", "declares 6 edges, and lists 5"),
        ("EOF", "SECTION NodeWeights", "another kind"),
        (PACE, "source,target", "no SECTION Terminals"),
    ],
)
def test_a_bad_problem_file_is_refused_with_the_cause(old, new, mention, tmp_path):
    (tmp_path / "p").write_text(PACE.replace(old, new))
    with pytest.raises(steinerdb.SteinerDBError, match=mention):
        steinerdb.solve(tmp_path / "p")
