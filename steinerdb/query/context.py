"""The verb `context`: from a question to the facts that may answer it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import as_floats, as_ids
from steinerdb.formats.writing.facts import fitting_facts
from steinerdb.ledger import BudgetExhausted, Ledger
from steinerdb.methods.context.mentions import Question
from steinerdb.methods.context.packing import Packing
from steinerdb.methods.context.spreading import Seed, spread
from steinerdb.methods.context.surroundings import Surroundings
from steinerdb.methods.forests import table as forests
from steinerdb.methods.forests.goal import Goal
from steinerdb.methods.forests.search import ForestSearch
from steinerdb.query import entities
from steinerdb.query.advice import advise_filters
from steinerdb.query.confirming import Claims
from steinerdb.query.entities import Entity
from steinerdb.query.opening import Opener
from steinerdb.query.prizes import largest_prizes, named_prizes
from steinerdb.query.resolving import passable, resolve, sparing
from steinerdb.query.spanning import Spanner
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import ContextRequest
from steinerdb.results import ContextAnswer, Resolved, as_json
from steinerdb.solver.subtrees import Subtree
from steinerdb.store.adjacency import Step
from steinerdb.store.protocols import Details

NOTHING_NAMED = "The text names no node of the graph. Spell a name as `find` shows it, or give `entities`."
NO_ROOM = "`max_nodes` is too small to hold and join all the entities. Raise it."


class Context(Verb[ContextRequest, ContextAnswer]):
    def __init__(self, request: ContextRequest, opener: Opener) -> None:
        self._request, self._question = request, Question(request.text or "")
        names, prizes = list(request.entities), named_prizes(request, opener)
        resolution = resolve(opener, request, names, [name for name, _ in prizes])
        graph, listed = resolution.graph, resolution.fits[: len(names)]
        self._prizes = largest_prizes(resolution.settled()[len(names) :], prizes)
        self._prizes = {
            node: self._prizes[node] for node in passable(graph.reader, as_ids(list(self._prizes))).tolist()
        }
        self._entities = [Entity(name, fits) for name, fits in zip(names, listed, strict=True) if fits]

        mentions = entities.mentions_in(self._question, graph, is_optional=bool(self._entities or self._prizes))
        surest = (
            tuning.SURE_EVIDENCE if self._entities or not mentions else min(mentions[0].evidence, tuning.SURE_EVIDENCE)
        )
        mentioned = [entities.entity_of(mention, max(surest, 1)) for mention in mentions]
        self._graph, allowed = sparing(graph, [one.fits for one in mentioned], spared=len(mentioned))
        known = {fit.id for fits in listed for fit in fits}
        mentioned = [one._replace(fits=fits) for one, fits in zip(mentioned, allowed, strict=True)]
        self._entities += [one for one in mentioned if known.isdisjoint(fit.id for fit in one.fits)]
        self._degrees = {node.id: node.degree for mention in mentions for node in mention.nodes}

        scope = self._graph.reader.scope  # a spread prices hubs in its own way
        self._around = Surroundings(self._graph.reader.within(replace(scope, prices=replace(request, hub_penalty=0.0))))
        self._spanner = Spanner.of(self._graph)

    @staticmethod
    def out_of_budget(request: ContextRequest, ledger: Ledger) -> ContextAnswer:
        ledger.warn(OUT_OF_BUDGET)
        return ContextAnswer("feasible", nodes=(), edges=(), text="", **ledger.accounts())

    def search(self) -> Draft[ContextAnswer]:
        ledger, packing = self._graph.ledger, Packing(self._request.max_nodes)
        if not (self._entities or self._prizes):
            if self._question.words:
                ledger.warn(NOTHING_NAMED)
            return Draft(None, partial(self._answer, packing))
        ledger.reserve_for([[(0, place) for place in range(min(packing.room, ledger.arcs_left // 2))]])
        self._drop_words_of_schema()
        trees = self._trees()
        ids = self._spanner.subgraph.ids
        joined = [node for tree in trees for node in ids[list(tree.nodes)].tolist()]
        paths = self._spread(self._entities, joined)

        fit_in = [packing.add([node]) for node in self._chosen(joined, paths)]
        trees = [tree for tree in trees if self._add_tree(packing, tree, fit_in)]
        if not all(fit_in):
            ledger.warn(NO_ROOM)
        packing.fill(paths)
        packing.add_facts_among(self._around)
        steps = sorted(Step(*arc, score) for tree in trees for arc, score in tree.arcs().items())
        subgraph, on_trees = self._spanner.subgraph, {node for tree in trees for node in tree.nodes}
        shown = subgraph.numbers(list(packing.nodes)).tolist()
        claims = Claims(
            self._graph, subgraph, self._request.properties, on_trees, steps, optional=shown, pairs=list(packing.pairs)
        )
        return Draft(claims, partial(self._answer, packing))

    def _add_tree(self, packing: Packing, tree: Subtree, fit_in: list[bool]) -> bool:
        walk = self._spanner.subgraph.ids[as_ids(list(tree.depth_first(min(tree.nodes))))].tolist()
        fit_in.append(packing.add([node for node, _ in walk], [(node, parent) for node, parent in walk[1:]]))
        return fit_in[-1]

    def _drop_words_of_schema(self) -> None:
        """The types and labels are known only once the surroundings have been read."""
        if len(self._entities) > 1 and any(entities.is_plain_word(self._question, one) for one in self._entities):
            self._spread(self._entities, [])
            kept = [one for one in self._entities if not entities.is_of_schema(self._question, one, self._around.names)]
            self._entities = kept or self._entities[:1]

    def _trees(self) -> list[Subtree]:
        """Those that join the entities, and the prized nodes that are worth it."""
        ledger, spanner, trees = self._graph.ledger, self._spanner, list[Subtree]()
        groups = [spanner.subgraph.numbers([fit.id for fit in one.fits]) for one in self._entities]
        arcs = min(tuning.JOINING_ARCS, ledger.arcs_left // 2)
        with suppress(BudgetExhausted), ledger.no_longer_than(ledger.seconds_left / 2), ledger.at_most(arcs):
            trees.extend(self._collected(groups))
            if not trees and len(groups) > 1:
                trees.extend(spanner.search(groups)[0].trees or spanner.part_trees(groups))
        return trees

    def _collected(self, groups: list[np.ndarray]) -> list[Subtree]:
        subgraph, named = self._spanner.subgraph, {fit.id for one in self._entities for fit in one.fits}
        prizes = {node: prize for node, prize in self._prizes.items() if prize > 0 and node not in named}
        if not prizes or len(groups) > self._request.max_nodes:
            return []
        prized = subgraph.numbers(list(prizes))
        goal = Goal(groups, None, prized, as_floats(list(prizes.values())), max_nodes=self._request.max_nodes)
        forests.run(forests.METHODS["auto"], search := ForestSearch(subgraph, goal, self._graph.index))
        return search.trees

    def _spread(self, named: list[Entity], joined: list[int]) -> list[list[int]]:
        costs = dict.fromkeys(joined, tuning.MOST_DOUBT)
        largest = max(self._prizes.values(), default=0)
        for node, prize in list(self._prizes.items())[: self._request.max_nodes]:
            if prize > 0:
                costs[node] = tuning.DOUBT_OF_PRIZES * (1 - prize / largest)
        for one in reversed(named):
            costs |= {fit.id: one.doubt for fit in one.fits}
        seeds = [Seed(node, self._degrees.get(node, tuning.ARCS_OF_SEEDS), cost) for node, cost in costs.items()]
        asked = entities.other_words(self._question, named)
        paths, finished = spread(self._around, seeds, asked, self._request.max_nodes, self._request.hub_penalty)
        if not finished:
            self._graph.ledger.warn(OUT_OF_BUDGET)
        return paths

    def _chosen(self, joined: list[int], paths: list[list[int]]) -> Iterator[int]:
        """The node of each entity: the one on a tree, else the one with the best path."""
        ranked = dict.fromkeys([*joined, *(path[0] for path in paths if len(path) > 1)])
        rank = {node: place for place, node in enumerate(ranked)}
        for one in self._entities:
            fit = min(one.fits, key=lambda fit: rank.get(fit.id, len(rank)))
            self._graph.ledger.resolved[repr(one.name)] = Resolved(one.name, fit.key, fit.similarity)
            yield fit.id

    def _answer(self, packing: Packing, details: Details) -> ContextAnswer:
        nodes = [details.nodes[node] for node in packing.nodes if node in details.nodes]
        links = [
            link
            for pair in packing.pairs
            for link in sorted(
                details.links.get(pair, []), key=lambda link: (link.score, link.edge.type, link.edge.element_id)
            )
        ]
        edges = [link.edge for link in links]
        if nodes and not edges:
            advise_filters(self._graph)
        told = fitting_facts(list(map(as_json, nodes)), list(map(as_json, edges)), self._request.max_chars)
        by_key = {node.key: node for node in nodes}
        return ContextAnswer(
            "feasible",
            nodes=tuple(by_key[key] for key in told.keys),
            edges=tuple(edges[place] for place in told.edges),
            text=told.text,
            **self._graph.ledger.accounts(),
        )
