"""The entities of a `context`: those that the request lists, and those that its text names."""

from typing import NamedTuple

from steinerdb import tuning
from steinerdb.definition import Name
from steinerdb.methods.context import topics
from steinerdb.methods.context.function_words import FUNCTION_WORDS
from steinerdb.methods.context.mentions import Mention, Question
from steinerdb.query.likest import DIGITS, advise_name_index, too_large_a_scan
from steinerdb.query.naming import Fit
from steinerdb.query.opening import OpenGraph


class Entity(NamedTuple):
    name: Name
    fits: list[Fit]  # it is any one of these
    doubt: float = 0.0  # the cost with which its paths begin
    mention: Mention | None = None


def mentions_in(question: Question, graph: OpenGraph, *, is_optional: bool) -> list[Mention]:
    """If the request has other entities, too large a scan is only a warning."""
    if not question.words:
        return []
    found = graph.reader.named_in(question.text, graph.name_index)
    if found is None and not is_optional:
        raise too_large_a_scan(graph)
    if found is None:
        graph.ledger.warn(str(too_large_a_scan(graph)))
        return []
    advise_name_index(graph, found)
    avoided = set(graph.reader.scope.avoided)
    return question.mentions([node for node in found.nodes if node.id not in avoided])[: tuning.MOST_MENTIONS]


def entity_of(mention: Mention, surest: float) -> Entity:
    """`surest` is the evidence of an entity that is beyond doubt."""
    fits = [Fit(node.id, node.key, round(mention.similarity, DIGITS)) for node in mention.nodes]
    return Entity(mention.text, fits, tuning.MOST_DOUBT * max(0.0, 1 - mention.evidence / surest), mention)


def is_plain_word(question: Question, entity: Entity) -> bool:
    """One word in lower case, which may be there for its meaning and only by chance be a name."""
    if not entity.mention or question.is_capitalised(entity.mention.places):
        return False
    return len(telling_words(question, entity.mention.places)) == 1


def is_of_schema(question: Question, entity: Entity, names: set[str]) -> bool:
    """Such a word that fits one of these types or labels, as "director" does, asks for that."""
    places = entity.mention.places if entity.mention and is_plain_word(question, entity) else range(0)
    return bool(topics.fits(telling_words(question, places), names).any())


def telling_words(question: Question, places: range) -> list[str]:
    return [question.words[place] for place in places if question.words[place] not in FUNCTION_WORDS]


def other_words(question: Question, entities: list[Entity]) -> list[str]:
    """Those that are in no name, each once."""
    named = {place for one in entities if one.mention for place in one.mention.places}
    others = (word for place, word in enumerate(question.words) if place not in named and word not in FUNCTION_WORDS)
    return list(dict.fromkeys(others))
