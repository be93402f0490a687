"""The verb `find`: looking nodes up by a name or by words."""

from functools import partial

from steinerdb import likeness, tuning
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.query import likest
from steinerdb.query.confirming import Claims
from steinerdb.query.likest import Guess
from steinerdb.query.opening import Opener
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import FindRequest
from steinerdb.results import FindAnswer, Found, Node
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.protocols import Details, Lookalike, Lookalikes
from steinerdb.words import parse, words


class Find(Verb[FindRequest, FindAnswer]):
    def __init__(self, request: FindRequest, opener: Opener) -> None:
        self._request, self._graph = request, opener.open([request.text])
        [named] = self._graph.find_named()
        self._named = {node.id for node in named}

    @staticmethod
    def out_of_budget(request: FindRequest, ledger: Ledger) -> FindAnswer:
        ledger.warn(OUT_OF_BUDGET)
        return FindAnswer("feasible", matches=(), **ledger.accounts())

    def search(self) -> Draft[FindAnswer]:
        request, graph = self._request, self._graph
        most = max(request.limit, tuning.LOOKALIKES)
        if found := next(graph.reader.lookalikes([request.text], graph.name_index, most), None):
            likest.advise_name_index(graph, found)
        else:
            graph.ledger.warn(str(likest.too_large_a_scan(graph)))
        guesses = {guess.node.id: guess for guess in likest.ranked(found)} if found else {}
        carriers = self._carriers() if _may_lack_carriers(found) else []

        subgraph = Subgraph(graph.reader)
        shown = subgraph.numbers([*self._named, *carriers, *list(guesses)[: request.limit]]).tolist()
        claims = Claims(graph, subgraph, request.properties, optional=shown)
        return Draft(claims if shown else None, partial(self._answer, guesses, set(carriers)))

    def _carriers(self) -> list[int]:
        """The nodes that have all the words of the text."""
        graph, its_words = self._graph, words(self._request.text)
        if not its_words:
            return []
        try:
            limit = max(self._request.limit, tuning.MOST_RANKED)
            [found] = graph.reader.carriers([parse(" ".join(its_words))], graph.text_index, limit)
        except SteinerDBError as error:
            if self._named or error.code == "invalid_request":  # which says that no word can be so long
                return []
            raise
        return found.ids

    def _answer(self, guesses: dict[int, Guess], carriers: set[int], details: Details) -> FindAnswer:
        text = self._request.text
        every = {node: self._guess(node, shown, guesses.get(node)) for node, shown in details.nodes.items()}
        best = sorted(every, key=lambda node: (node not in self._named, likest.rank(text, every[node])))
        matches = [
            _found(details.nodes[node], every[node], node in self._named or node in carriers, text)
            for node in best[: self._request.limit]
        ]
        return FindAnswer("feasible", matches=tuple(matches), **self._graph.ledger.accounts())

    def _guess(self, node: int, shown: Node, known: Guess | None) -> Guess:
        """One that the store did not propose is named by the text, or has its words."""
        name = shown.name or shown.key
        guess = known or Guess(Lookalike(node, shown.key, {}, [], 0, False), name, 0.0)
        if node in self._named:
            return guess._replace(similarity=1.0)
        if known:
            return known
        similarity = max(likeness.IN_TEXT, likeness.to_name(words(self._request.text), name))
        return guess._replace(similarity=round(similarity, likest.DIGITS))


def _may_lack_carriers(found: Lookalikes | None) -> bool:
    """An index gives them along with the names. A scan sees texts only roughly, if the graph has any."""
    return found is None or (found.scanned > 0 and any(node.texts for node in found.nodes))


def _found(node: Node, guess: Guess, is_exact: bool, text: str) -> Found:
    is_literal = is_exact or guess.node.is_carrier or set(words(text)) <= set(words(guess.spelling))
    return Found(node.key, node.element_id, node.labels, node.name, node.properties, guess.similarity, is_literal)


def without_lesser_guesses(answer: FindAnswer) -> tuple[Node, ...]:
    """What `Graph.find` gives: a near miss only if it is liker than all that has the words as typed."""
    first_literal = next((place for place, match in enumerate(answer.matches) if match.literal), len(answer.matches))
    kept = [match for place, match in enumerate(answer.matches) if match.literal or place < first_literal]
    return tuple(Node(one.key, one.element_id, one.labels, one.name, one.properties) for one in kept)
