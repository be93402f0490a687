"""One random request of each verb on a tiny graph, with all its claims held against brute force.

`effort` is the request's method and budget. Unless `is_exact`, an answer need only be true.
"""

import math

import pytest
from brute_force import WORDS, World, random_fields

from steinerdb import SteinerDBError

ROUNDING = 1e-9


def _check_worth(answer, score, best, is_exact):
    if answer.status == "budget_exhausted":
        assert not is_exact
    else:
        assert (answer.status == "disconnected") == (best == math.inf)
    if answer.status != "disconnected":
        assert answer.lower_bound <= best + ROUNDING
    if answer.status in ("optimal", "feasible"):
        assert answer.status == "optimal" or not is_exact
        assert score >= best - ROUNDING
        assert answer.status == "feasible" or score == pytest.approx(best)


def _path_fields(chance, rows, keys):
    fields = random_fields(chance, rows, keys)
    if chance.random() < 0.5 and any("day" in row[4] for row in rows):
        fields |= {"in_order_of": "day", "descending": chance.random() < 0.3}
    return fields | ({"max_hops": chance.randint(0, 3 + len(keys) // 10)} if chance.random() < 0.4 else {})


def ask_distance(chance, graph, rows, texts, effort, is_exact):
    fields, ends = _path_fields(chance, rows, list(texts)), chance.choices(list(texts), k=2)
    world, answer = World(rows, texts, fields, ends), graph.distance(*ends, other_edges=True, **fields, **effort)
    _check_worth(answer, answer.score, world.scores_from(ends[0]).get(ends[1], math.inf), is_exact)
    if answer.path:
        assert [answer.path[0], answer.path[-1]] == ends
        world.check_path(answer.nodes, answer.edges, answer.distance, answer.score)
        if not any("other_edges" in warning for warning in answer.warnings):
            world.check_other_edges(answer)


def ask_distances(chance, graph, rows, texts, effort, is_exact):
    fields, pairs = _path_fields(chance, rows, list(texts)), [chance.choices(list(texts), k=2) for _ in range(4)]
    del fields["properties"]
    world = World(rows, texts, fields, [end for pair in pairs for end in pair])
    table = graph.distances(pairs, **fields, **effort)
    assert ("score" in table) == ("type_costs" in fields or "hub_penalty" in fields)
    for row in table.itertuples():
        best = world.scores_from(row.source).get(row.target, math.inf)
        _check_worth(row, getattr(row, "score", row.distance), best, is_exact)
        if row.status == "optimal" and all(weight == 1 for _, _, weight, *_ in rows):
            assert row.distance in range(min(len(texts), fields.get("max_hops", math.inf) + 1))


def ask_nearest(chance, graph, rows, texts, effort, is_exact):
    fields, source, k = _path_fields(chance, rows, list(texts)), chance.choice(list(texts)), chance.randint(1, 3)
    world, paths = World(rows, texts, fields, [source]), chance.random() < 0.7
    answer = graph.nearest(source, "inn", k=k, paths=paths, **fields, **effort)
    scores = {key: score for key, score in world.scores_from(source).items() if key in world.carriers("inn")}
    found = [match.score for match in answer.matches]
    assert found == sorted(found)
    assert len({match.key for match in answer.matches}) == len(found) <= k
    assert answer.status == "optimal" or not is_exact
    assert answer.status != "optimal" or found == pytest.approx(sorted(scores.values())[:k])
    for match in answer.matches:
        assert match.score >= scores[match.key] - ROUNDING
        assert (match.path is not None) == paths
        if paths:
            assert match.path == tuple(node.key for node in match.nodes)
            assert (match.path[0], match.path[-1], match.confirmed) == (source, match.key, True)
            world.check_path(match.nodes, match.edges, match.distance, match.score)


def ask_connect(chance, graph, rows, texts, effort, is_exact):
    fields, named = random_fields(chance, rows, list(texts)), chance.sample(list(texts), chance.randint(1, 3))
    root, top, skips = chance.choice([None, named[0]]), chance.choice([1, 1, 4]), chance.random() < 0.3
    world = World(rows, texts, fields, named)
    words = [word for word in WORDS if chance.random() < 0.3 and world.nodes.intersection(world.carriers(word))]
    fields |= {"root": root, "top": top, "keywords": words, "on_unreachable": "skip" if skips else "report"}
    answer = graph.connect(named[root is not None :], other_edges=True, **fields, **effort)

    trees = [tree for tree in world.forests() if root in (None, *tree.roots)]
    groups, parts = [[key] for key in named], list(world.parts(named, root))
    if skips:
        groups, skipped = [[key] for key in parts[0]], [key for key in named if key not in parts[0]]
    for word in words:
        wider = [*groups, world.carriers(word)]
        if not skips or any(tree.needs_its_ends(wider) for tree in trees):
            groups = wider
        else:
            skipped.append(word)
    best = {}
    for tree in sorted(trees, key=lambda tree: tree.score):
        if tree.needs_its_ends(groups):
            best.setdefault(tree.shape, tree.score)

    if skips and answer.status == "budget_exhausted":
        return  # its bound may be for all the terminals
    _check_worth(answer, answer.trees and answer.trees[0].score, min(best.values(), default=math.inf), is_exact)
    found = [world.checked_tree(tree) for tree in answer.trees]
    assert all(tree.needs_its_ends(groups) and root in (None, *tree.roots) for tree in found)
    assert len({tree.shape for tree in found}) == len(found)
    if skips:
        assert [(one.name, one.reason) for one in answer.unresolved] == [(name, "unreachable") for name in skipped]
    if is_exact:
        assert [tree.score for tree in found] == pytest.approx(list(best.values())[:top])
        for tree in answer.trees:
            world.check_other_edges(tree)
    if answer.status == "disconnected":
        _check_parts(world, answer, parts, is_exact)


def _check_parts(world, answer, parts, is_exact):
    found = [list(part.terminals) for part in answer.parts]
    if all(arc._replace(tail=arc.head, head=arc.tail) in world.arcs() for arc in world.arcs()):
        assert all(part in parts for part in found)  # with no direction, they are in the order of their terminals
    else:
        assert found == parts[: len(found)]
    assert len(found) == len(parts) or not is_exact
    assert all(world.checked_tree(part.tree).needs_its_ends([[key] for key in part.terminals]) for part in answer.parts)


def ask_collect(chance, graph, rows, texts, effort, is_exact):
    keys = list(texts)
    fields, named = random_fields(chance, rows, keys), chance.sample(keys, chance.choice([0, 0, 1, 2]))
    prizes = {key: chance.choice([0, 0.25, 1, 2, 5, 20]) for key in chance.sample(keys, chance.randint(1, len(keys)))}
    root = chance.choice([None, *named[:1]])
    most, each = chance.choice([None, None, 1, 2, 3, 4]), chance.choice([None, None, 0, 0.5, 3])
    world, wanted = World(rows, texts, fields, named), prizes.keys() | named

    def score_of(forests):
        held = [key for forest in forests for key in forest.parents]
        roots = [key for forest in forests for key in forest.roots]
        if not (set(named) <= set(held) and root in (None, *roots) and wanted.intersection(held)):
            return math.inf
        left_out = sum(prize for key, prize in prizes.items() if key not in held)
        return sum(forest.score for forest in forests) + left_out + (each or 0) * len(roots)

    sized = [(len(forest.parents), score_of([forest])) for forest in world.forests(several=each is not None)]
    best = min((score for size, score in sized if size <= (most or size)), default=math.inf)
    fields |= {"terminals": named[root is not None :], "root": root, "max_nodes": most, "tree_cost": each}
    try:
        answer = graph.collect(prizes, other_edges=True, **fields, **effort)
    except SteinerDBError as error:
        assert best == math.inf
        is_too_large = len(named) > (most or math.inf) or any(score < math.inf for _, score in sized)
        assert ("`max_nodes`" if is_too_large else "bar every node") in str(error)
        return

    _check_worth(answer, answer.score, best, is_exact)
    if answer.status == "disconnected":
        assert all(score == math.inf for _, score in sized)
        _check_parts(world, answer, list(world.parts(named, root)), is_exact)
    if answer.trees:
        found = [world.checked_tree(tree) for tree in answer.trees]
        held = [key for tree in found for key in tree.parents]
        assert len(set(held)) == len(held) <= (most or math.inf)
        assert len(found) == 1 or each is not None
        assert answer.score == pytest.approx(score_of(found))
        assert all(tree.needs_its_ends([[key] for key in wanted & tree.parents.keys()]) for tree in found)
        assert answer.prizes == prizes
        assert list(answer.left_out) == sorted((key for key in prizes if key not in held), key=lambda key: -prizes[key])
        for tree in answer.trees if is_exact else ():
            world.check_other_edges(tree)


PATH_VERBS = [ask_distance, ask_distances, ask_nearest]
VERBS = [*PATH_VERBS, ask_connect, ask_collect]
