"""Which stretches of a question are names of nodes: the longest first, as in longest-match entity linking."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from steinerdb import likeness, tuning
from steinerdb.english import FUNCTION_WORDS, POSSESSIVE, singulars
from steinerdb.methods.context.question import Question
from steinerdb.store.protocols import Lookalike
from steinerdb.words import fold, words

# The evidence that a stretch is meant as a name is its letters, of which
FUNCTION_LETTER = 0.25  # each of a function word counts this much, as "the film" is mostly a chance,
SLIP = 3  # and a slip takes this many away. That is multiplied by
CAPITAL = 3  # this for a capital within a sentence,
PLURAL = 0.4  # by this for a plural, which as a rule names a kind of thing,
PART = 0.5  # and by this for a part of a name.


class Mention(NamedTuple):
    places: range
    nodes: list[Lookalike]  # all that it may name, the busiest first
    similarity: float
    evidence: float
    is_guess: bool  # it counts only if nothing better does


def mentions(question: Question, nodes: Sequence[Lookalike], *, may_guess: bool) -> list[Mention]:
    """None overlap, and the one with most evidence is first."""
    names = _Names(question, nodes)
    possible = list(names.possible_mentions())
    if all(one.is_guess or question.is_plain_word(one.places) for one in possible):  # else "films" is just a word
        possible += names.plurals()
    taken: list[Mention] = []
    for mention in sorted(possible, key=lambda one: (one.is_guess, -one.evidence, one.places.start)):
        if all(set(mention.places).isdisjoint(other.places) for other in taken):
            taken.append(mention)
    return [one for one in taken if not one.is_guess] or (taken[:1] if may_guess else [])


class _Names:
    """Those of the nodes that a store has proposed for a question."""

    def __init__(self, question: Question, nodes: Sequence[Lookalike]) -> None:
        self._question, self._folded = question, fold(question.text)
        self._spelt: dict[str, list[tuple[str, Lookalike]]] = defaultdict(list)  # by their words, with spaces between
        for node in nodes:
            for name in node.names:
                self._spelt[" ".join(words(name))].append((name, node))
        self._names = sorted(filter(None, self._spelt))

    def possible_mentions(self) -> Iterator[Mention]:
        count, longest = len(self._question.words), max((len(name.split()) for name in self._names), default=0)
        for first in range(count):
            for last in range(first + 1, min(first + longest + 1, count) + 1):  # one more, for a stray space
                yield from self._of_whole_names(range(first, last))
                yield from self._of_parts(range(first, last))

    def plurals(self) -> Iterator[Mention]:
        for place, word in enumerate(self._question.words):
            places = range(place, place + 1)
            for name in singulars(word):
                if name in self._spelt and word not in FUNCTION_WORDS:
                    similarity, evidence = likeness.spelt_alike([word], [name]), PLURAL * self._evidence(places)
                    yield Mention(places, self._nodes(name, places), similarity, evidence, is_guess=False)

    def _of_whole_names(self, places: range) -> Iterator[Mention]:
        question, typed = self._question, self._words(places)
        is_capitalised, telling = question.is_capitalised(places), len(question.telling(places))
        for form in dict.fromkeys([typed, typed.removesuffix(POSSESSIVE)]):
            most = min(len(form) // tuning.LETTERS_PER_SLIP, len(places))
            found = process.extractOne(form, self._names, scorer=OSA.distance, score_cutoff=most)
            if found and not likeness.has_other_number(form.split(), found[0].split()):
                name, slips = found[0], int(found[1])
                # Nearly any word is a slip away from some name, and "it" or "the who" may be one.
                is_guess = not is_capitalised and (telling < (2 if slips else 1) or self._is_code(name, places))
                yield Mention(
                    places, self._nodes(name, places), 1 - slips / len(name), self._evidence(places, slips), is_guess
                )

    def _of_parts(self, places: range) -> Iterator[Mention]:
        """Such as a surname."""
        if len(self._question.telling(places)) < len(places):
            return
        typed = self._words(places).removesuffix(POSSESSIVE)
        if names := [name for name in self._names if f" {typed} " in f" {name} "]:
            nodes = _busiest_first([node for name in names for _, node in self._spelt[name]])
            similarity = max(likeness.to_name(typed.split(), name) for name in names)
            is_guess = not self._question.is_all_capitalised(places)
            yield Mention(places, nodes, similarity, PART * self._evidence(places), is_guess)

    def _words(self, places: range) -> str:
        return " ".join(self._question.words[place] for place in places)

    def _evidence(self, places: range, slips: int = 0) -> float:
        its_words = self._words(places).split()
        letters = sum(len(word) * (FUNCTION_LETTER if word in FUNCTION_WORDS else 1) for word in its_words)
        return max(letters - SLIP * slips, FUNCTION_LETTER) * (CAPITAL if self._question.is_capitalised(places) else 1)

    def _is_code(self, name: str, places: range) -> bool:
        """Someone who writes capitals does not mean the airport GET by "get"."""
        is_lower = self._question.uses_capitals and not self._question.typed(places).isupper()
        return is_lower and all(spelling.isupper() for spelling, _ in self._spelt[name])

    def _nodes(self, name: str, places: range) -> list[Lookalike]:
        """Of "C", "c" and "C++", those that the question spells most fully."""
        text, is_capitalised = self._question.text, self._question.is_capitalised(places)

        def fullness(spelling: str) -> tuple[int, bool]:
            return len(spelling) * (fold(spelling) in self._folded), is_capitalised and spelling in text

        best = max(fullness(spelling) for spelling, _ in self._spelt[name])
        return _busiest_first([node for spelling, node in self._spelt[name] if fullness(spelling) == best])


def _busiest_first(nodes: list[Lookalike]) -> list[Lookalike]:
    return sorted({node.id: node for node in nodes}.values(), key=lambda node: (-node.degree, node.key))
