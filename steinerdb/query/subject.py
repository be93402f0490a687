"""What a `context` is about: the entities that the request lists or its text names, its prizes, and its other words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from steinerdb import tuning
from steinerdb.arrays import as_ids
from steinerdb.definition import Name
from steinerdb.methods.context import topics
from steinerdb.methods.context.mentions import Mention, mentions
from steinerdb.methods.context.question import Question
from steinerdb.query.likest import DIGITS, advise_name_index, too_large_a_scan
from steinerdb.query.naming import Fit, chosen
from steinerdb.query.opening import Opener
from steinerdb.query.prizes import largest_prizes, named_prizes
from steinerdb.query.resolving import passable, report, resolve, sparing
from steinerdb.requests.verbs import ContextRequest

NOTHING_NAMED = (
    "The request names no node of the graph that it does not avoid, and has no prize above 0. "
    "Spell a name as `find` shows it, or give `entities`."
)
TOO_LONG = "Only the first {:,} words of the text were read, which is the limit."


class Entity(NamedTuple):
    name: Name
    fits: list[Fit]  # it is any one of these
    places: range = range(0)  # of its words in the text
    doubt: float = 0.0  # the cost with which its paths begin

    @property
    def nodes(self) -> list[int]:
        return [fit.id for fit in self.fits]


class Subject:
    def __init__(self, request: ContextRequest, opener: Opener) -> None:
        names, prizes = list(request.entities), named_prizes(request, opener)
        resolution = resolve(opener, request, names, [name for name, _ in prizes])
        self.graph, self._room = resolution.graph, request.max_nodes
        self.entities = [Entity(name, fits) for name, fits in zip(names, resolution.fits, strict=False) if fits]

        largest = largest_prizes(resolution.settle()[len(names) :], prizes)
        allowed = set(passable(self.graph.reader, as_ids(list(largest))).tolist())
        self.prizes = {node: prize for node, prize in largest.items() if prize > 0 and node in allowed}

        self._question = Question(request.text or "")
        found = self._mentions()
        proposed = [[Fit(node.id, node.key, round(one.similarity, DIGITS)) for node in one.nodes] for one in found]
        self.graph, fits = sparing(self.graph, proposed, spared=len(found))
        self._add(found, fits)
        if self._question.is_cut:
            self.graph.ledger.warn(TOO_LONG.format(len(self._question.words)))
        if not (self.entities or self.prizes):
            self.graph.ledger.warn(NOTHING_NAMED)

    @property
    def other_words(self) -> list[str]:
        """Those of the text that tell something and are in no name, each once."""
        named = {place for entity in self.entities for place in entity.places}
        others = [place for place in range(len(self._question.words)) if place not in named]
        return list(dict.fromkeys(self._question.telling(others)))

    @property
    def may_have_false_names(self) -> bool:
        return len(self.entities) > 1 and any(self._question.is_plain_word(one.places) for one in self.entities)

    def drop_false_names(self, schema: set[str]) -> None:
        """A plain word that fits one of these types or labels, as "director" does, is only by chance also a name."""

        def is_false(places: range) -> bool:
            return self._question.is_plain_word(places) and any(topics.fits(self._question.telling(places), schema))

        self.entities = [entity for entity in self.entities if not is_false(entity.places)] or self.entities[:1]

    def seeds(self, joined: Iterable[int] = ()) -> dict[int, float]:
        """Where paths begin, and at what cost: entities, the best prized nodes, and the nodes that join them."""
        seeds = dict.fromkeys(joined, tuning.MOST_DOUBT)
        largest = max(self.prizes.values(), default=0.0)
        for node, prize in list(self.prizes.items())[: self._room]:
            seeds[node] = tuning.DOUBT_OF_PRIZES * (1 - prize / largest)
        for entity in self.entities:
            seeds |= {node: min(entity.doubt, seeds.get(node, entity.doubt)) for node in entity.nodes}
        return seeds

    def settle(self, preferred: Sequence[int]) -> list[int]:
        """Choose the node of each entity, and tell the ledger."""
        taken = [chosen(entity.fits, preferred) for entity in self.entities]
        for entity, fit in zip(self.entities, taken, strict=True):
            report(self.graph, entity.name, fit)
        return [fit.id for fit in taken]

    def _mentions(self) -> list[Mention]:
        graph, question = self.graph, self._question
        if not question.words:
            return []
        has_others = bool(self.entities or self.prizes)
        if (found := graph.reader.named_in(question.text, graph.name_index)) is None:
            if not has_others:
                raise too_large_a_scan(graph)
            graph.ledger.warn(str(too_large_a_scan(graph)))
            return []
        advise_name_index(graph, found)
        nodes = [node for node in found.nodes if node.id not in graph.reader.scope.avoided]
        named = mentions(question, nodes, may_guess=not has_others)[: tuning.MOST_MENTIONS]
        surest = [] if has_others else named[:1]
        return [*surest, *self._without_barred_words(named[len(surest) :])]

    def _without_barred_words(self, named: list[Mention]) -> list[Mention]:
        """Filters spare what a request names. A plain word beside a surer name is too weak a reason for that."""
        weak = [one for one in named if self._question.is_plain_word(one.places)]
        allowed = set(passable(self.graph.reader, as_ids([node.id for one in weak for node in one.nodes])).tolist())
        return [one for one in named if one not in weak or any(node.id in allowed for node in one.nodes)]

    def _add(self, named: list[Mention], fits: list[list[Fit]]) -> None:
        """The surest is beyond doubt, unless the request lists entities."""
        surest: float = tuning.SURE_EVIDENCE
        if named and not self.entities:
            surest = min(surest, named[0].evidence)
        for mention, its_fits in zip(named, fits, strict=True):
            doubt = tuning.MOST_DOUBT * max(0.0, 1 - mention.evidence / surest)
            self._add_once(Entity(self._question.typed(mention.places), its_fits, mention.places, doubt))

    def _add_once(self, entity: Entity) -> None:
        for place, known in enumerate(self.entities):
            if set(known.nodes) & set(entity.nodes):
                self.entities[place] = known._replace(places=known.places or entity.places)
                return
        self.entities.append(entity)
