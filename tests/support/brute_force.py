"""Every path and forest of a tiny typed multigraph, under the fields of a request. It shares no code with ours."""

import math
import random
from collections import Counter, deque
from itertools import product
from typing import NamedTuple

import pytest

TYPES = ["PAID", "USES"]
WORDS = ["inn", "well"]


class Arc(NamedTuple):
    tail: str
    head: str
    score: float
    day: int | None
    row: int


class Forest(NamedTuple):
    parents: dict  # of each node; None for a root
    score: float

    @property
    def roots(self):
        return [node for node, parent in self.parents.items() if parent is None]

    @property
    def shape(self):
        pairs = frozenset(frozenset(arc) for arc in self.parents.items() if arc[1] is not None)
        return pairs or frozenset(self.parents)

    def needs_its_ends(self, groups):
        """Each node with one edge, be it a leaf or a root, is the only one that it has of some group."""
        degrees = Counter(node for arc in self.parents.items() if arc[1] is not None for node in arc)
        touched = [self.parents.keys() & set(group) for group in groups]
        return all(touched) and all({node} in touched for node, degree in degrees.items() if degree == 1)


def random_graph(seed, sizes=(3, 7)):
    """Rows (source, target, weight, type, properties) and texts, with ties, zeros, loops and parallel edges."""
    chance = random.Random(seed)
    keys = [f"n{number}" for number in range(chance.randint(*sizes))]
    weights = chance.choice([[1], [0, 1, 2, 3], [0.1, 0.2, 0.3, 1.5, 7]])
    rows = []
    for number in range(chance.randint(len(keys), len(keys) * (2 if len(keys) < 10 else 5))):
        day = {} if chance.random() < 0.2 else {"day": chance.randint(1, 5)}
        rows.append((*chance.choices(keys, k=2), chance.choice(weights), chance.choice(TYPES), day | {"row": number}))
    return rows, {key: " ".join(word for word in WORDS if chance.random() < 2 / len(keys)) for key in keys}


def random_fields(chance, rows, keys):
    """Those that all verbs have."""
    types = sorted({row[3] for row in rows})
    by_type = {
        kind: chance.choice(["out", "in", "any"]) for kind in chance.sample(types, chance.randint(1, len(types)))
    }
    fields = {"direction": chance.choice(["any", "out", "out", "in", by_type]), "properties": ["row"]}
    options = {
        "type_costs": {chance.choice(types): chance.choice([0, 0.5, 3])},
        "hub_penalty": 0.5,
        "max_degree": chance.randint(2, 5),
        "avoid": chance.choice([{"nodes": chance.sample(keys, 1)}, {"types": chance.sample(types, 1)}]),
    }
    return fields | {name: value for name, value in options.items() if chance.random() < 0.2}


class World:
    """The graph as a request's `fields` show it. No filter bars the `spared` nodes."""

    def __init__(self, rows, texts, fields, spared):
        self.rows, self.texts, self.fields = rows, texts, fields
        self.degree = Counter(end for row in rows for end in set(row[:2]))
        self.ends = {key for key in texts if key in spared or key not in fields.get("avoid", {}).get("nodes", ())}
        self.hubs = {key for key in self.ends - set(spared) if self.degree[key] > fields.get("max_degree", math.inf)}
        self.nodes = self.ends - self.hubs

    def carriers(self, word):
        return sorted(key for key in self.ends if word in self.texts[key])

    def arcs(self, also=()):
        direction, nodes = self.fields.get("direction", "any"), self.nodes.union(also)
        for number, (a, b, weight, kind, properties) in enumerate(self.rows):
            if {a, b} <= nodes and kind not in self.fields.get("avoid", {}).get("types", ()):
                score = weight * self.fields.get("type_costs", {}).get(kind, 1)
                score += self.fields.get("hub_penalty", 0) * math.log2(self.degree[a] * self.degree[b]) / 2
                way = direction if isinstance(direction, str) else direction.get(kind, "any")
                for ends in {"out": [(a, b)], "in": [(b, a)], "any": [(a, b), (b, a)]}[way]:
                    yield Arc(*ends, score, properties.get("day"), number)

    def keeps_the_rules(self, path):
        days = [arc.day for arc in path if arc.day is not None] if self.fields.get("in_order_of") else []
        is_in_order = days == sorted(days, reverse=self.fields.get("descending", False))
        return is_in_order and len(path) <= self.fields.get("max_hops", math.inf)

    def scores_from(self, source):
        """Of the best path to each node. One may end at a hub. It goes on with all but those in a state seen before."""
        best, seen, arcs, paths = {}, {}, list(self.arcs(also=self.hubs)), deque([[]])
        while paths:
            path = paths.popleft()
            end, score = path[-1].head if path else source, sum(arc.score for arc in path)
            state = end, *[arc.day for arc in path if arc.day is not None][-1:]  # shorter paths came first
            if self.keeps_the_rules(path) and score < seen.get(state, math.inf):
                seen[state], best[end] = score, min(score, best.get(end, math.inf))
                paths += [[*path, arc] for arc in arcs if arc.tail == end and end not in self.hubs]
        return best

    def forests(self, *, several=False):
        least = {}
        for arc in self.arcs():
            least[arc.tail, arc.head] = min(arc.score, least.get((arc.tail, arc.head), math.inf))
        nodes = sorted(self.nodes)
        choices = [["outside", None, *(a for a, b in least if b == node != a)] for node in nodes]
        for chosen in product(*choices):
            if chosen.count(None) == 1 or (several and None in chosen):
                parents = {node: parent for node, parent in zip(nodes, chosen, strict=True) if parent != "outside"}
                if all(_leads_to_a_root(node, parents) for node in parents):
                    yield Forest(parents, sum(least[a, b] for b, a in parents.items() if a is not None))

    def parts(self, terminals, root):
        reached = {node: set(self.scores_from(node)) for node in self.nodes}
        while terminals:
            origins = self.nodes if root is None else [root]
            memberships = [[key in reached[node] for key in terminals] for node in origins]
            is_part = max(memberships, key=lambda flags: (sum(flags), flags))
            yield [key for key, inside in zip(terminals, is_part, strict=True) if inside]
            terminals, root = [key for key, inside in zip(terminals, is_part, strict=True) if not inside], None

    def walked(self, nodes, edges):
        """The arcs of an answer's tree or path, each of which must exist as it is shown, and lead to the next node."""
        keys, found = [node.key for node in nodes], []
        assert len(set(keys)) == len(keys) == len(edges) + 1
        for place, edge in enumerate(edges, 1):
            assert (edge.source, edge.target, edge.weight, edge.type) == self.rows[edge.properties["row"]][:4]
            [arc] = [a for a in self.arcs(keys[-1:]) if a.row == edge.properties["row"] and a.head == keys[place]]
            assert arc.tail in keys[:place]
            found.append(arc)
        return found

    def check_path(self, nodes, edges, distance, score):
        path = self.walked(nodes, edges)
        assert [arc.tail for arc in path] == [node.key for node in nodes[:-1]]
        assert self.keeps_the_rules(path)
        assert (distance, score) == pytest.approx((sum(edge.weight for edge in edges), sum(a.score for a in path)))

    def checked_tree(self, tree):
        arcs = self.walked(tree.nodes, tree.edges)
        assert tree.root == tree.nodes[0].key
        assert {node.key for node in tree.nodes} <= self.nodes
        assert tree.cost == pytest.approx(sum(edge.weight for edge in tree.edges))
        assert tree.score == pytest.approx(sum(arc.score for arc in arcs))
        return Forest({tree.root: None} | {arc.head: arc.tail for arc in arcs}, tree.score)

    def check_other_edges(self, shown):
        keys = {node.key for node in shown.nodes}
        among = {arc.row for arc in self.arcs() if {arc.tail, arc.head} <= keys}
        assert sorted(edge.properties["row"] for edge in [*shown.edges, *shown.other_edges]) == sorted(among)


def _leads_to_a_root(node, parents):
    for _ in parents:
        if node not in parents or (node := parents[node]) is None:
            return node is None
    return False
