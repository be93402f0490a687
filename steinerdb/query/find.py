"""The verb `find`: looking nodes up by a name or by words."""

from functools import partial

from steinerdb import tuning
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.query.confirming import Claims
from steinerdb.query.opening import Opener
from steinerdb.query.verb import Draft, Verb
from steinerdb.requests.verbs import FindRequest
from steinerdb.results import Node
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.protocols import Details
from steinerdb.words import fold, parse, words


class Find(Verb[FindRequest, tuple[Node, ...]]):
    def __init__(self, request: FindRequest, opener: Opener) -> None:
        self._request, self._graph = request, opener.open([request.text])
        [named] = self._graph.find_named()
        self._named = {node.id for node in named}

    @staticmethod
    def out_of_budget(request: FindRequest, ledger: Ledger) -> tuple[Node, ...]:
        return ()

    def search(self) -> Draft[tuple[Node, ...]]:
        request, reader = self._request, self._graph.reader
        fitting = {*self._named, *self._carriers()}
        near = [one.id for one in reader.near_names(request.text, request.limit)]
        subgraph = Subgraph(reader)
        candidates = subgraph.numbers([*fitting, *near]).tolist()
        claims = Claims(self._graph, subgraph, request.properties, optional=candidates)
        return Draft(claims, partial(self._ranked, fitting, near))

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

    def _ranked(self, fitting: set[int], near: list[int], details: Details) -> tuple[Node, ...]:
        """What the text names; then what has its words, the shortest name first; and failing both, near misses."""
        nodes, text = details.nodes, fold(self._request.text)
        names = {node: shown.name or shown.key for node, shown in nodes.items()}

        def rank(node: int) -> tuple[bool, bool, int, str]:
            return node not in self._named, fold(names[node]) != text, len(names[node]), names[node]

        near = [node for node in near if node in nodes]
        spelt_alike = {node for node in near if fold(names[node]) == text}
        found = sorted(nodes.keys() & (fitting | spelt_alike), key=rank) or near
        return tuple(nodes[node] for node in found[: self._request.limit])
