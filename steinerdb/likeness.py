"""How like a name is to what someone typed, from 0 to 1.

Case, accents and punctuation count for nothing. A slip is a letter that is missing, added or wrong, or two that are
swapped, and costs its share of the name's length.
"""

from collections.abc import Iterable

from rapidfuzz.distance import OSA

from steinerdb.words import words

REORDERED = 0.98  # so that the typed order wins a tie
PART = 0.6  # for a name that has the typed words among others; it rises to 1 as they fill the name
IN_TEXT = 0.6  # for a text that has them, which is never above such a name
LEAST_OF_WHOLE = 0.6  # one slip in three letters passes, and less suggests unrelated names
LEAST_OF_WORD = 0.75  # one in four: a name has many words to be like by chance


def to_name(typed: list[str], name: str) -> float:
    """`typed` are words. It is 0 for a name that is not alike at all."""
    its_words = words(name)
    if not (typed and its_words):
        return 0.0
    in_order = spelt_alike(typed, its_words)
    whole = max(in_order, REORDERED * spelt_alike(sorted(typed), sorted(its_words)))
    if whole == 1 or len(typed) > len(its_words):
        return whole if whole >= LEAST_OF_WHOLE else 0.0
    filled = min(1.0, _letters(typed) / _letters(its_words))
    part = REORDERED * _each_among(typed, its_words) * (PART + (1 - PART) * filled)
    return max(whole if whole >= LEAST_OF_WHOLE else 0.0, part)


def to_texts(typed: list[str], texts: Iterable[str]) -> float:
    its_words = list({word for text in texts for word in words(text)})
    return IN_TEXT * _each_among(typed, its_words) if typed else 0.0


def spelt_alike(some: list[str], others: list[str]) -> float:
    return OSA.normalized_similarity(" ".join(some), " ".join(others))


def _each_among(typed: list[str], its_words: list[str]) -> float:
    """Each typed word must have one of its own. The last may be cut off."""
    unused, matched = list(its_words), 0.0
    for place, word in enumerate(typed, 1):
        may_be_cut = place == len(typed)
        scores = [1.0 if may_be_cut and one.startswith(word) else spelt_alike([word], [one]) for one in unused]
        if (best := max(scores, default=0.0)) < LEAST_OF_WORD:
            return 0.0
        del unused[scores.index(best)]
        matched += best * len(word)
    return matched / _letters(typed)


def _letters(its_words: list[str]) -> int:
    return sum(map(len, its_words))
