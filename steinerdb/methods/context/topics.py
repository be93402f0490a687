"""How well the words of a question fit the name of a relationship type or a label. It knows forms, and no synonyms."""

import functools
from collections.abc import Iterable, Sequence

import numpy as np
import regex
from rapidfuzz.distance import Prefix

from steinerdb.arrays import Floats
from steinerdb.english import FUNCTION_WORDS
from steinerdb.words import words

STEM = 4  # letters that two words share by chance only rarely
SHORT_STEM, LONGEST_ENDING = 3, 3  # "acted" and "actors" share a short stem, and "acted" and "activity" do not
SURE, LIKELY = 1.0, 0.8  # a chance fit among the likely ones should lose to a sure one
_BOUNDARY = regex.compile(r"(?<=\p{Ll})(?=\p{Lu})|[\W_]+")  # within `starred_actors`, `/film/genre` and `birthPlace`


def fits(asked: Sequence[str], names: Iterable[str]) -> Floats:
    """From 0 to 1 for each word that was asked: how well it fits some word of these types or labels."""
    parts = [part for name in names for part in _words_of(name)]
    return np.array([max((_related(word, part) for part in parts), default=0.0) for word in asked])


@functools.lru_cache(maxsize=4_096)
def _words_of(name: str) -> tuple[str, ...]:
    return tuple(word for word in words(_BOUNDARY.sub(" ", name)) if word not in FUNCTION_WORDS)


@functools.lru_cache(maxsize=65_536)
def _related(asked: str, part: str) -> float:
    """The same word but for its ending, or in a compound such as "screenwriter", or with other vowels as "wrote"."""
    shared = Prefix.similarity(asked, part)
    shorter = min(len(asked), len(part))
    if asked == part or (shared >= STEM and shorter - shared <= LONGEST_ENDING):
        return SURE
    if shared >= SHORT_STEM and _is_ending(asked[shared:]) and _is_ending(part[shared:]):
        return LIKELY
    if _ends_in(asked, part) or _ends_in(part, asked):
        return LIKELY
    few, more = sorted(map(_consonants, (asked, part)), key=len)
    is_ablaut = len(few) >= SHORT_STEM and more.startswith(few) and len(more) - len(few) <= 1
    return LIKELY if is_ablaut and asked[0] == part[0] else 0.0


def _is_ending(letters: str) -> bool:
    """As "ed", "ors" and "s" are, and the "re" of "genre" is not."""
    return len(letters) <= LONGEST_ENDING and letters[:1] in "aeiouys"


def _ends_in(compound: str, word: str) -> bool:
    stem = word[: max(STEM, len(word) - LONGEST_ENDING)]
    return len(stem) >= STEM and stem in compound[2:]  # "co" is the shortest that comes before one


def _consonants(word: str) -> str:
    """Each doubled one once."""
    return str(regex.sub(r"(.)\1", r"\1", regex.sub("[aeiou]", "", word)))
