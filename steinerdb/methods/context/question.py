"""A question as words, and what its spelling says of them. A stretch of words goes by the range of their places."""

from collections.abc import Iterable

from steinerdb.english import FUNCTION_WORDS
from steinerdb.words import placed_words

MOST_WORDS = 100  # each costs two searches of the index


class Question:
    def __init__(self, text: str) -> None:
        placed = placed_words(text)
        self._placed, self.is_cut = placed[:MOST_WORDS], len(placed) > MOST_WORDS
        self.text = text[: self._placed[-1][2]] if self.is_cut else text
        self.words = [word for word, _, _ in self._placed]
        self._capitals = {place for place in range(len(self.words)) if self._has_telling_capital(place)}

    @property
    def uses_capitals(self) -> bool:
        return bool(self._capitals)

    def typed(self, places: range) -> str:
        return self.text[self._placed[places[0]][1] : self._placed[places[-1]][2]]

    def telling(self, places: Iterable[int]) -> list[str]:
        return [self.words[place] for place in places if self.words[place] not in FUNCTION_WORDS]

    def is_capitalised(self, places: range) -> bool:
        return not self._capitals.isdisjoint(places)

    def is_all_capitalised(self, places: range) -> bool:
        return self._capitals.issuperset(places)

    def is_plain_word(self, places: range) -> bool:
        """One in lower case, which may be there for its meaning."""
        return len(self.telling(places)) == 1 and not self.is_capitalised(places)

    def _has_telling_capital(self, place: int) -> bool:
        """Not that of "I", of the start of a sentence, or of a question in capitals."""
        word, start, _ = self._placed[place]
        begins_sentence = self.text[:start].rstrip()[-1:] in ("", ".", "?", "!")
        return self.text[start].isupper() and not (word == "i" or begins_sentence or self.text.isupper())
