"""Which stretches of a question are names of nodes: the longest first, as in longest-match entity linking."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from steinerdb import tuning
from steinerdb.function_words import FUNCTION_WORDS, POSSESSIVE
from steinerdb.store.protocols import Lookalike
from steinerdb.words import placed_words, words

MOST_WORDS = 100  # each costs two searches of the index
FUNCTION_LETTER = 0.25  # of another letter, as evidence that a name is meant: "the film" is mostly a chance
CAPITAL = 3  # times the evidence, for a capital within a sentence
SLIP = 3  # letters of evidence that one takes away


class Mention(NamedTuple):
    first: int  # its words are those from here
    last: int  # to just before here
    text: str  # as the question has it
    nodes: list[Lookalike]  # all whose name it is, the likeliest first
    similarity: float
    evidence: float  # that it is meant as a name, in letters

    @property
    def places(self) -> range:
        return range(self.first, self.last)


class Question:
    def __init__(self, text: str) -> None:
        placed = placed_words(text)
        self._placed, self.is_cut = placed[:MOST_WORDS], len(placed) > MOST_WORDS
        self.text = text[: self._placed[-1][2]] if self.is_cut else text
        self.words = [word for word, _, _ in self._placed]

    def mentions(self, nodes: Sequence[Lookalike], *, may_guess: bool) -> list[Mention]:
        """None overlap, and the one with most evidence is first. A guess counts only if nothing better does."""
        taken: list[Mention] = []
        for mention in sorted(self._possible(nodes), key=lambda one: (-one.evidence, one.first)):
            if all(mention.first >= other.last or mention.last <= other.first for other in taken):
                taken.append(mention)
        return [one for one in taken if not self._is_guess(one)] or (taken[:1] if may_guess else [])

    def telling(self, places: Iterable[int]) -> list[str]:
        return [self.words[place] for place in places if self.words[place] not in FUNCTION_WORDS]

    def is_plain_word(self, places: range) -> bool:
        """One in lower case, which may be there for its meaning."""
        return len(self.telling(places)) == 1 and not self._is_capitalised(places)

    def _is_capitalised(self, places: range) -> bool:
        """It has a capital that does not begin a sentence, in a question that is not all capitals."""
        starts = [self._placed[place][1] for place in places]
        within = [start for start in starts if self.text[:start].rstrip()[-1:] not in ("", ".", "?", "!")]
        return not self.text.isupper() and any(self.text[start].isupper() for start in within)

    def _is_guess(self, mention: Mention) -> bool:
        """Nearly any word is a slip away from some name, and "it" or "the who" may be one."""
        if self._is_capitalised(mention.places) and self.words[mention.first : mention.last] != ["i"]:
            return False
        return len(self.telling(mention.places)) < (1 if mention.similarity == 1 else 2)

    def _possible(self, nodes: Sequence[Lookalike]) -> Iterator[Mention]:
        by_name: dict[str, dict[int, Lookalike]] = defaultdict(dict)
        for node in nodes:
            for name in node.names:
                by_name[" ".join(words(name))][node.id] = node
        names = sorted(filter(None, by_name))
        longest = max((name.count(" ") + 1 for name in names), default=0)
        for first in range(len(self.words)):
            for last in range(first + 1, min(first + longest + 1, len(self.words)) + 1):
                if found := _name_like(" ".join(self.words[first:last]), names):
                    name, slips = found
                    yield self._mention(range(first, last), name, slips, list(by_name[name].values()))

    def _mention(self, places: range, name: str, slips: int, nodes: list[Lookalike]) -> Mention:
        typed = self.text[self._placed[places[0]][1] : self._placed[places[-1]][2]]
        its_words = [self.words[place] for place in places]
        letters = sum(len(word) * (FUNCTION_LETTER if word in FUNCTION_WORDS else 1) for word in its_words)
        evidence = max(letters - SLIP * slips, FUNCTION_LETTER) * (CAPITAL if self._is_capitalised(places) else 1)
        likeliest = sorted(nodes, key=lambda node: (-node.degree, node.key))[: tuning.MOST_CHOICES]
        return Mention(places.start, places.stop, typed, likeliest, 1 - slips / len(name), evidence)


def _name_like(typed: str, names: list[str]) -> tuple[str, int] | None:
    """With its slips. A number has none, as it would be another number."""
    found = []
    for form in dict.fromkeys([typed, typed.removesuffix(POSSESSIVE)]):
        most = min(len(form) // tuning.LETTERS_PER_SLIP, 1 + form.count(" "))
        nearest = process.extractOne(form, names, scorer=OSA.distance, score_cutoff=most)
        if nearest and _digits(nearest[0]) == _digits(form):
            found.append((nearest[0], int(nearest[1])))
    return min(found, key=lambda one: one[1], default=None)


def _digits(text: str) -> list[str]:
    return list(filter(str.isdigit, text))
