"""The verb `context`: from a question to the facts that may answer it."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from steinerdb import tuning
from steinerdb.arrays import Ids, as_floats, as_ids
from steinerdb.formats.writing.facts import fitting_facts
from steinerdb.ledger import BudgetExhausted, Ledger
from steinerdb.methods.context import topics
from steinerdb.methods.context.packing import Packing
from steinerdb.methods.context.spreading import Spreading
from steinerdb.methods.context.surroundings import Surroundings
from steinerdb.methods.forests import table as forests
from steinerdb.methods.forests.goal import Goal
from steinerdb.methods.forests.search import ForestSearch
from steinerdb.query.advice import report_absence
from steinerdb.query.confirming import Claims, steps_of
from steinerdb.query.opening import Opener
from steinerdb.query.spanning import Spanner
from steinerdb.query.subject import Subject
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import ContextRequest
from steinerdb.results import ContextAnswer, Edge, Node, as_json
from steinerdb.solver.subtrees import Subtree
from steinerdb.store.protocols import Details, Link

NO_ROOM = "`max_nodes` is too small to hold and join all the entities. Raise it."


class Context(Verb[ContextRequest, ContextAnswer]):
    def __init__(self, request: ContextRequest, opener: Opener) -> None:
        self._request, self._subject = request, Subject(request, opener)
        self._graph, reader = self._subject.graph, self._subject.graph.reader
        self._spanner = Spanner.of(self._graph)
        # Tolls would hold back a hub that is itself the answer, such as a genre. A spread prices the ways on from one.
        without_tolls = replace(reader.scope, prices=replace(request, hub_penalty=0.0))
        self._around = Surroundings(reader.within(without_tolls), request.max_nodes)

    @staticmethod
    def out_of_budget(request: ContextRequest, ledger: Ledger) -> ContextAnswer:
        ledger.warn(OUT_OF_BUDGET)
        return ContextAnswer("feasible", nodes=(), edges=(), text="", **ledger.accounts())

    def search(self) -> Draft[ContextAnswer]:
        subject, packing = self._subject, Packing(self._request.max_nodes)
        if not subject.seeds():
            return Draft(None, partial(self._answer, packing))
        self._graph.ledger.keep_time_for(read=tuning.PAIRS_PER_CONTEXT_NODE * packing.room)
        if subject.may_have_false_names:  # types and labels are known only once they have been met
            self._paths(joined=[])
            subject.drop_false_names(self._around.names)

        trees = self._fitting(self._trees())
        walks = [self._spanner.subgraph.ids[as_ids(list(tree.depth_first(min(tree.nodes))))] for tree in trees]
        joined = [node for walk in walks for node in walk[:, 0].tolist()]
        paths = self._paths(joined)
        for node in subject.settle([*joined, *(path[0] for path in paths if len(path) > 1)]):
            if not packing.add([node]):
                self._graph.ledger.warn(NO_ROOM)
        for walk in walks:
            packing.add(walk[:, 0].tolist(), walk[1:].tolist())
        packing.fill([path for path in paths if len(path) > 1 or path[0] in subject.prizes], self._around)
        packing.add_facts_among(self._around)
        return Draft(self._claims(packing, trees), partial(self._answer, packing))

    def _paths(self, joined: list[int]) -> list[list[int]]:
        entities = [entity.nodes for entity in self._subject.entities]
        spreading = Spreading(self._around, self._subject.other_words, entities, self._request.hub_penalty)
        paths, finished = spreading.paths_from(self._subject.seeds(joined))
        if not finished:
            self._graph.ledger.warn(OUT_OF_BUDGET)
        return paths

    def _trees(self) -> list[Subtree]:
        """Those that join the entities, and the prized nodes that are worth it."""
        ledger, spanner, trees = self._graph.ledger, self._spanner, list[Subtree]()
        groups = [spanner.subgraph.numbers(entity.nodes) for entity in self._subject.entities]
        with suppress(BudgetExhausted), ledger.with_share(tuning.CHOOSING_SHARE), ledger.at_most(tuning.JOINING_ARCS):
            trees.extend(self._collected(groups))
            if not trees and len(groups) > 1:
                trees.extend(spanner.search(groups)[0].trees or spanner.part_trees(groups))
        return trees

    def _collected(self, groups: list[Ids]) -> list[Subtree]:
        subgraph, room = self._spanner.subgraph, self._request.max_nodes
        named = {node for entity in self._subject.entities for node in entity.nodes}
        prizes = {node: prize for node, prize in self._subject.prizes.items() if node not in named}
        if not prizes or len(groups) >= room:
            return []
        goal = Goal(groups, None, subgraph.numbers(list(prizes)), as_floats(list(prizes.values())), max_nodes=room)
        search = ForestSearch(subgraph, goal, self._graph.index)
        forests.run(forests.METHODS["auto"], search)
        return search.trees

    def _fitting(self, trees: list[Subtree]) -> list[Subtree]:
        """Those that leave a node for each entity that they lack."""
        kept, held = list[Subtree](), set[int]()
        for tree in trees:
            nodes = held.union(self._spanner.subgraph.ids[list(tree.nodes)].tolist())
            lacking = sum(nodes.isdisjoint(entity.nodes) for entity in self._subject.entities)
            if len(nodes) + lacking <= self._request.max_nodes:
                kept, held = [*kept, tree], nodes
            else:
                self._graph.ledger.warn(NO_ROOM)
        return kept

    def _claims(self, packing: Packing, trees: list[Subtree]) -> Claims:
        """A tree must hold, or is searched again. Any other fact that has gone is just not told."""
        subgraph, joined = self._spanner.subgraph, {node for tree in trees for node in tree.nodes}
        steps = steps_of(trees)
        nodes, pairs = subgraph.numbers(list(packing.nodes)).tolist(), list(packing.pairs)
        return Claims(self._graph, subgraph, self._request.properties, joined, steps, optional=nodes, pairs=pairs)

    def _answer(self, packing: Packing, details: Details) -> ContextAnswer:
        nodes, edges = _live(packing, details, self._subject.other_words)
        if nodes and not edges:
            report_absence(self._graph)
        told = fitting_facts(list(map(as_json, nodes)), list(map(as_json, edges)), self._request.max_chars)
        if nodes and not told.text:
            self._graph.ledger.warn("`max_chars` is too small for the first fact. Raise it.")
        return ContextAnswer(
            "feasible",
            nodes=tuple(node for node in nodes if node.key in told.keys),
            edges=tuple(edges[: told.edges]),
            text=told.text,
            **self._graph.ledger.accounts(),
        )


def _live(packing: Packing, details: Details, asked: list[str]) -> tuple[list[Node], list[Edge]]:
    """Of the relationships between two nodes, those that fit the words come first."""

    @cache
    def fit(kind: str) -> float:
        return float(topics.fits(asked, [kind]).sum())

    def rank(link: Link) -> tuple[float, float, str, str]:
        return -fit(link.edge.type), link.score, link.edge.type, link.edge.element_id

    pairs = [pair for pair in packing.pairs if pair in details.links]
    shown = packing.seeds.union(*pairs) & details.nodes.keys()
    links = [link for pair in pairs for link in _few_of_each_type(sorted(details.links[pair], key=rank))]
    return [details.nodes[node] for node in packing.nodes if node in shown], [link.edge for link in links]


def _few_of_each_type(links: list[Link]) -> list[Link]:
    """Two accounts may have thousands of payments."""
    counts = Counter[tuple[str, str]]()
    kept = []
    for link in links:
        counts[kind := (link.edge.type, link.edge.source)] += 1
        if counts[kind] <= tuning.MOST_PARALLEL_FACTS:
            kept.append(link)
    return kept
