"""How like a name is to what someone typed, from 0 to 1.

Case, accents and punctuation count for nothing. A slip is a letter that is missing, added or wrong, or two that are
swapped, and costs its share of the name's length. A phrase may have slips, but its words must stand together.
"""

from collections.abc import Sequence

import regex
from rapidfuzz.distance import OSA

from steinerdb.words import Phrase, words

REORDERED = 0.98  # so that the typed order wins a tie
CUT_OFF = 0.95  # of a word's worth, so that a whole one wins
# "Rome" means a name or a text that has it sooner than "Nome", which with one slip in four letters has 0.75.
PART = 0.8  # for a name that has the typed words among others; it rises to 1 as they fill the name
IN_TEXT = 0.76
LEAST_OF_WHOLE = 0.6  # one slip in three letters passes, and less suggests unrelated names
LEAST_OF_WORD = 0.75  # one in four: a name has many words to be like by chance


def to_name(typed: list[str], name: str, phrases: Sequence[Phrase] = ()) -> float:
    """`typed` are words, some of which make `phrases`. It is 0 for a name that is not alike at all."""
    its_words = words(name)
    if not (typed and its_words):
        return 0.0
    whole, part = spelt_alike(typed, its_words), 0.0
    if _stand_together(phrases, [name]):
        whole = max(whole, REORDERED * spelt_alike(sorted(typed), sorted(its_words)))
        filled = min(1.0, _letters(typed) / _letters(its_words))
        part = REORDERED * _all_in(typed, phrases, its_words, [name]) * (PART + (1 - PART) * filled)
    return max(whole if whole >= LEAST_OF_WHOLE else 0.0, part)


def to_texts(typed: list[str], texts: Sequence[str], phrases: Sequence[Phrase]) -> float:
    its_words = list({word for text in texts for word in words(text)})
    return IN_TEXT * _all_in(typed, phrases, its_words, texts) if typed and _stand_together(phrases, texts) else 0.0


def spelt_alike(some: list[str], others: list[str]) -> float:
    return OSA.normalized_similarity(" ".join(some), " ".join(others))


def has_other_number(typed: Sequence[str], its_words: Sequence[str]) -> bool:
    """Then it is another thing, however like it looks: "Rocky 2", "Henry VII" and "vitamin C" have such siblings."""
    if _numbers(typed) - _numbers(its_words):
        return True
    letters, its_letters = ({word for word in some if len(word) == 1} for some in (typed, its_words))
    return bool(letters - its_letters and its_letters - letters)


def _numbers(its_words: Sequence[str]) -> set[str]:
    return set(regex.findall(r"\d+|(?<= )[ivx]{2,}\b", " ".join(its_words)))


def _stand_together(phrases: Sequence[Phrase], texts: Sequence[str]) -> bool:
    def fits(word: str, its_word: str) -> bool:
        return its_word.startswith(word) or spelt_alike([word], [its_word]) >= LEAST_OF_WORD

    return all(phrase.is_in(texts, fits) for phrase in phrases)


def _all_in(typed: list[str], phrases: Sequence[Phrase], its_words: list[str], texts: Sequence[str]) -> float:
    """A stray word does not make up for a phrase that is not as typed: "3 uses of GPT-3.5" has no "GPT-3"."""
    alike = _each_among(typed, its_words)
    return CUT_OFF if alike == 1 and not all(phrase.is_in(texts) for phrase in phrases) else alike


def _each_among(typed: list[str], its_words: list[str]) -> float:
    """Each typed word must have one of its own. The last may be cut off."""
    unused, matched = list(its_words), 0.0
    for place, word in enumerate(typed, 1):
        if_cut = CUT_OFF if place == len(typed) else 0.0
        scores = [max(spelt_alike([word], [one]), if_cut * one.startswith(word)) for one in unused]
        if (best := max(scores, default=0.0)) < LEAST_OF_WORD:
            return 0.0
        del unused[scores.index(best)]
        matched += best * len(word)
    return matched / _letters(typed)


def _letters(its_words: list[str]) -> int:
    return sum(map(len, its_words))
