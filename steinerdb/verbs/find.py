"""Looking nodes up by a name or by words."""

from steinerdb.errors import SteinerDBError
from steinerdb.results import Node
from steinerdb.store.details import read_details
from steinerdb.store.near_names import near_names
from steinerdb.verbs.inquiry import Inquiry
from steinerdb.words import fold, words

MOST_RANKED = 500


def find(inquiry: Inquiry, text: str, limit: int, properties: list[str] | None) -> tuple[Node, ...]:
    """What `text` names; then what has its words, the shortest name first; and failing both, near misses."""
    [matches] = inquiry.open([text])
    named, carriers = [match.id for match in matches], []
    if its_words := words(text):
        try:
            carriers = inquiry.carriers([" ".join(its_words)], max(limit, MOST_RANKED))[0].ids
        except SteinerDBError as error:
            if not named and error.code != "invalid_request":  # which says that no word can be so long
                raise
    near = [one.id for one in near_names(inquiry.graph, inquiry.counts[0], text, limit)]
    nodes = read_details(inquiry.graph, {*named, *carriers, *near}, [], properties).nodes

    def rank(node: int) -> tuple[bool, bool, int, str]:
        name = nodes[node].name or nodes[node].key
        return node not in named, fold(name) != fold(text), len(name), name

    exact = [node for node in near if node in nodes and not rank(node)[1]]
    found = sorted(nodes.keys() & {*named, *carriers, *exact}, key=rank) or [node for node in near if node in nodes]
    return tuple(nodes[node] for node in found[:limit])
