"""The buffer saves reads, and changes no answer."""

import gc
import random
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from brute_force import random_graph
from hypothesis import settings
from keyword_cases import texts_for
from memory import buffered, changed, load
from oracle import grid, hubs, model, named, tangle
from random_requests import VERBS
from twins import Twins, content_of

from steinerdb import tuning

SHAPES = {"grid": grid(30, 30), "hubs": hubs(2_000), "tangle": tangle(2_000)}
DETOUR = [("a", "b", 1), ("b", "z", 1), ("a", "c", 2), ("c", "z", 2)]


@pytest.fixture(scope="module", params=SHAPES)
def large(request):
    edges = named(SHAPES[request.param])
    texts = texts_for(model(edges))
    return load(edges, texts, index=True), sorted(texts)


@pytest.fixture
def small_budgets(monkeypatch):
    """So that a request reads only a part of these graphs."""
    monkeypatch.setattr(tuning, "ARCS_BY_TERMINALS", {0: 600})
    monkeypatch.setattr(tuning, "DISTANCE_ARCS", 200)
    monkeypatch.setattr(tuning, "NEAREST_ARCS", 200)
    monkeypatch.setattr(tuning, "HUB_DEGREE", 30)


def ask_any(graph, keys, chance):
    ends = chance.sample(keys, 3)
    fields = chance.choice(
        [{}, {}, {}, {"max_arcs": chance.randint(0, 900)}, {"hub_penalty": 1}, {"max_degree": 9}, {"direction": "out"}]
    )
    verb = chance.choice(["connect", "distance", "nearest"])
    if verb == "connect":
        return graph.connect(ends, keywords=chance.choice([[], ["rare"]]), top=chance.choice([1, 2]), **fields)
    return graph.distance(*ends[:2], **fields) if verb == "distance" else graph.nearest(ends[0], "rare", **fields)


@pytest.mark.parametrize("megabytes", [0.03, 0.2, 10])
def test_answers_are_the_same_and_memory_stays_within_the_limit(large, small_budgets, megabytes):
    (plain, keys), chance = large, random.Random(megabytes)
    twins = Twins(buffered(plain, megabytes), plain)
    for _ in range(settings().max_examples):
        ask_any(twins, keys, chance)
        assert 0 < twins.buffered._store.buffer.nbytes <= 1e6 * megabytes
    assert twins.saved_trips > 0 or megabytes < 1


@pytest.mark.parametrize("seed", range(settings().max_examples // 5))
def test_scopes_never_see_each_others_arcs(seed):
    rows, texts = random_graph(seed)
    plain, chance = load(rows, texts, index=seed % 2 == 0), random.Random(seed)
    twins = Twins(buffered(plain), plain)
    for ask in chance.choices(VERBS, k=12):
        ask(chance, twins, rows, texts, {}, is_exact=True)


def test_a_repeated_request_only_opens_and_closes(large):
    graph, ends = buffered(large[0]), large[1][::400]
    first, again = graph.connect(ends).stats, graph.connect(ends).stats
    assert first.round_trips == large[0].connect(ends).stats.round_trips > 2
    assert (again.round_trips, again.index_entries, again.arcs_used) == (2, 0, first.arcs_used)
    assert again.arcs_read == len(graph.connect(ends).trees[0].edges)


def test_the_rest_of_the_graph_is_read_ahead_once_misses_have_cost_as_much(small_budgets):
    plain, chance = load(named(tangle(5_000))), random.Random(0)
    twins = Twins(buffered(plain), plain)
    trips = [twins.distance(*map(str, chance.sample(range(5_000), 2))).stats.round_trips for _ in range(40)]
    assert min(trips[:3]) > 2
    assert set(trips[20:]) == {2}


def test_threads_share_one_buffer(large, small_budgets):
    plain, keys = large
    shared, seeds = buffered(plain, 0.2), range(settings().max_examples)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda seed: content_of(ask_any(shared, keys, random.Random(seed))), seeds))
    assert found == [content_of(ask_any(plain, keys, random.Random(seed))) for seed in seeds]


def test_a_commit_away_from_the_last_answer_shows_in_the_next():
    before = buffered(load(DETOUR))
    assert before.distance("a", "z").path == ("a", "b", "z")
    after = changed(before, [*DETOUR, ("a", "z", 1)]).distance("a", "z")
    assert (after.path, after.stats.staleness) == (("a", "z"), 0)


def test_max_staleness_accepts_older_arcs_and_says_so():
    before = buffered(load(DETOUR))
    before.distance("a", "z")
    after = changed(before, [*DETOUR, ("a", "z", 1)])
    stale = after.distance("a", "z", max_staleness=3_600)
    assert (stale.path, stale.stats.round_trips) == (("a", "b", "z"), 2)
    assert 0 < stale.stats.staleness < 3_600
    assert after.distance("a", "z").path == ("a", "z")
    assert after.distance("a", "z", max_staleness=3_600).stats.staleness > 0  # a strict request takes nothing from it
    assert after.distance("a", "z", max_staleness=1e-9).path == ("a", "z")


def test_the_edges_of_a_stale_answer_are_live():
    ways = [(end, f"via{way}", way) for way in range(1, 20) for end in "az"]
    before = buffered(load(ways))
    before.distance("a", "z")
    for gone in (1, 15):
        answer = changed(before, ways[2 * gone :]).distance("a", "z", max_staleness=3_600)
        assert (answer.path, answer.distance) == (("a", f"via{gone + 1}", "z"), 2 * gone + 2)


@pytest.mark.parametrize("verb", ["distance", "connect"])
def test_old_arcs_mixed_with_new_ones_never_say_that_there_is_no_way(verb, monkeypatch):
    monkeypatch.setattr(tuning, "TINY_GRAPH", 0)
    kept = [("a", "s", 1), ("a", "b", 1), ("b", "c", 1), ("d", "z", 1)]
    before = buffered(load([*kept, ("c", "d", 1)]))
    before.distance("a", "s", max_arcs=5)
    after, ends = changed(before, [*kept, ("a", "z", 1)]), ["a", "z"]
    answer = getattr(after, verb)(*(ends if verb == "distance" else [ends]), max_staleness=3_600)
    assert (answer.status, answer.lower_bound, answer.stats.staleness) == ("optimal", 1, 0)


def test_live_requests_get_the_buffer_back_once_the_database_is_quiet():
    before = buffered(load(DETOUR))
    before.distance("a", "z", max_staleness=3_600)
    after = changed(before, [*DETOUR, ("a", "z", 1)])
    trips = [after.distance("a", "z").stats.round_trips for _ in range(tuning.QUIET_REQUESTS + 1)]
    assert trips[0] > trips[-1] == 2


def test_a_finished_request_keeps_no_dropped_edition_in_memory():
    graph = buffered(load(DETOUR))
    gc.disable()
    try:
        graph.distance("a", "z", direction="out")
        edition = weakref.ref(graph._store.buffer._edition)
        changed(graph, DETOUR).distance("a", "z")
        assert edition() is None
    finally:
        gc.enable()


def test_a_filter_on_relationships_shares_its_arcs_between_other_names():
    graph, avoid = buffered(load([*DETOUR, ("a", "z", 1, "BARRED")])), {"types": ["BARRED"]}
    graph.distance("a", "z", avoid=avoid)
    graph.distance("b", "c", avoid=avoid)
    assert graph.distance("a", "b", avoid=avoid).stats.round_trips == 2
