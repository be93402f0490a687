"""Ranking the nodes that a store has proposed for a loosely typed name."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA

from steinerdb import likeness, tuning
from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError
from steinerdb.query.opening import OpenGraph
from steinerdb.store.protocols import Lookalike, Lookalikes
from steinerdb.words import words

DIGITS = 4  # of a similarity: one slip in a name of 10,000 letters still shows


class Guess(NamedTuple):
    node: Lookalike
    spelling: str  # that of the node's names which is likest
    similarity: float

    @property
    def name(self) -> str:
        """As a request could give it."""
        return self.node.names.get(self.spelling, self.node.key)


def guesses_for(graph: OpenGraph, names: Sequence[Name]) -> Iterator[list[Guess]]:
    """For each name, the likest first. It reads as it is iterated, and ends where a scan would be too large."""
    for found in graph.reader.lookalikes(names, graph.name_index, tuning.LOOKALIKES):
        advise_name_index(graph, found)
        yield ranked(found)


def ranked(found: Lookalikes) -> list[Guess]:
    typed = words(found.text)
    guesses = [guess for node in found.nodes if (guess := _guess(typed, node)).similarity]
    return sorted(guesses, key=lambda guess: rank(found.text, guess))


def rank(text: str, guess: Guess) -> tuple[float, float, int, int, str]:
    """Of names that are as alike, the one with the case and accents as typed is first, and else the shortest."""
    as_typed = OSA.normalized_similarity(text, guess.spelling) if guess.similarity > likeness.IN_TEXT else 0.0
    return -guess.similarity, -as_typed, len(guess.spelling), -guess.node.degree, guess.node.key


def _guess(typed: list[str], node: Lookalike) -> Guess:
    by_name = {name: likeness.to_name(typed, name) for name in node.names} or {node.key: 0.0}
    spelling = max(reversed(by_name), key=by_name.__getitem__)  # of equals, a name says more than a key
    similarity = by_name[spelling]
    if similarity < likeness.IN_TEXT:
        similarity = likeness.IN_TEXT if node.is_carrier else max(similarity, likeness.to_texts(typed, node.texts))
    return Guess(node, spelling, round(similarity, DIGITS))


def advise_name_index(graph: OpenGraph, found: Lookalikes) -> None:
    if found.scanned > tuning.SLOW_NAME_SCAN and not graph.name_index:
        graph.ledger.warn(f"Names were compared by scanning the nodes. {_remedy(graph)} makes an index for them.")


def too_large_a_scan(graph: OpenGraph) -> SteinerDBError:
    problem = f"Comparing these names would scan over {tuning.MOST_SCANNED_NAMES:,} nodes in all."
    remedy = f"{_remedy(graph)} makes an index for keys, names and titles. Or give exact names, or add --allow-scan."
    return SteinerDBError("scan_refused", f"{problem} {remedy}")


def _remedy(graph: OpenGraph) -> str:
    return graph.index_command("build") if graph.entry.definition.labels else "`index build` on a graph with labels"
