"""The few nodes whose names are like a text: from a full-text index if there is one, else by a scan on the server."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from steinerdb import tuning
from steinerdb.definition import Name, shown_labels
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import UNLIMITED
from steinerdb.store.neo4j import lucene, text_patterns
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.names import as_pattern, key_of
from steinerdb.store.neo4j.rights import is_denied
from steinerdb.store.neo4j.scan_limit import size_of
from steinerdb.store.neo4j.statements import any_of, quoted
from steinerdb.store.neo4j.text_index import FullText
from steinerdb.store.protocols import Lookalike, Lookalikes
from steinerdb.words import LONGEST_WORD, Clause, as_name, words

LONGEST_TEXT = 300  # characters of a node's text that travel with it
SHORTEST_IN_THREES = 7  # characters: one slip spoils four pieces of three, which may be all that a shorter name has
LONG_NAME = 3  # times the text. A longer name is not held back further, as it may have the text as a part.


class Sought(NamedTuple):
    text: str
    label: str | None = None  # if it was given with a label and a property, only that is compared
    property: str | None = None

    @classmethod
    def of(cls, name: Name) -> "Sought":
        if isinstance(name, Mapping):
            return cls(str(name.get("key", name.get("value", ""))), name.get("label"), name.get("property"))
        if readings := as_pattern(str(name)):
            [(labels, its_property, values)] = readings
            return cls(values[0], labels[0], its_property)
        return cls(str(name))


@dataclass(frozen=True)
class LookalikeFinder:
    cursor: Cursor
    known_index: str | None
    counted: int  # the nodes of the graph, or 0 if they went uncounted

    def of_names(self, names: Sequence[Name], most: int) -> Iterator[Lookalikes]:
        """It reads as it is iterated. It ends early where a further scan would be too much."""
        definition, scans = self.cursor.definition, 0
        for first in range(0, len(names), tuning.NAMES_PER_TRIP):
            batch = list(map(Sought.of, names[first : first + tuning.NAMES_PER_TRIP]))
            searches = {
                one: lucene.for_name(one.text, definition.name_properties, definition.text_properties, most)
                for one in batch
                if not one.label
            }
            found = dict(zip(searches, self._searched(list(searches.values())), strict=False))
            for one, nodes in self._with_phrases(list(found), most).items():
                found[one] = list({node.id: node for node in [*found[one], *nodes]}.values())
            for one in batch:
                if one in found or not words(one.text):
                    yield Lookalikes(one.text, found.get(one, []))
                elif (scans := scans + 1) <= self._most_scans:
                    yield Lookalikes(one.text, self._scanned_for_name(one, most), scanned=self._size)
                else:
                    return

    def in_question(self, question: str) -> Lookalikes | None:
        """None if that would take too large a scan."""
        names = self.cursor.definition.name_properties
        if found := self._searched([lucene.for_question(words(question), names)]):
            return Lookalikes(question, found[0])
        if not self._most_scans:
            return None
        pieces = _pieces(question, 3)
        limit = tuning.LOOKALIKES + tuning.LOOKALIKES_PER_WORD * len(words(question))
        nodes = self._scanned(None, names, [], pieces=pieces, slack=0, longest=UNLIMITED, limit=limit)
        return Lookalikes(question, nodes, scanned=self._size)

    @cached_property
    def _size(self) -> int:
        if self.counted:
            return self.counted
        size = size_of(self.cursor.connection, self.cursor.definition.labels, tuning.MOST_SCANNED_NAMES)
        return int(self.cursor.read_text(self.cursor.statement("query/counts", counts=size))["counts"][0])

    @property
    def _most_scans(self) -> int:
        return UNLIMITED if self.cursor.scope.may_scan else tuning.MOST_SCANNED_NAMES // max(self._size, 1)

    @cached_property
    def _index(self) -> str | None:
        """Asking for one of the user's takes a round trip, which is worth it only for a large graph."""
        full_text = FullText.of_names(self.cursor.definition)
        if not full_text.is_readable(self.cursor):
            return None
        if self.known_index or self._size <= tuning.SLOW_NAME_SCAN:
            return self.known_index
        return full_text.existing(self.cursor)

    def _searched(self, searches: list[list[lucene.Query]]) -> list[list[Lookalike]]:
        """Nothing if there is no index, or if this login cannot use it."""
        if not (searches and self._index):
            return []
        names = self.cursor.definition.name_properties
        try:
            found = self._read("query/lookalike_search", names, {}, index=self._index, searches=searches)["found"]
            # A login that is denied a property gets empty replies.
            if not any(found) and not self.cursor.read("query/keyword_probe", index=self._index)["shows"]:
                return []
        except SteinerDBError as error:
            if not is_denied(error) and error.code != "server_error":
                raise
            return []  # someone has dropped the index
        return [[self._lookalike(row, names, None) for row in rows] for rows in found]

    def _with_phrases(self, sought: list[Sought], most: int) -> dict[Sought, list[Lookalike]]:
        """Lucene ranks by words alone, so those that have them apart may fill its best hits."""
        named = {one: as_name(one.text) for one in sought}
        clauses = {one: its for one, its in named.items() if its.phrases and max(map(len, its.words)) <= LONGEST_WORD}
        found: dict[Sought, list[Lookalike]] = {}
        asked = most
        # Texts that only seem to have a phrase must not crowd out those that have it.
        while short := [one for one in clauses if one not in found]:
            for one, hits in zip(short, self._phrase_hits([clauses[one] for one in short], asked), strict=True):
                true = [node for node in hits if _has_literally(node, clauses[one])]
                if len(true) >= most or len(hits) < asked:
                    found[one] = [*hits[:most], *true[:most]]  # the first hits may serve as near misses
            asked *= 2
        return found

    def _phrase_hits(self, clauses: list[Clause], limit: int) -> list[list[Lookalike]]:
        """For each clause, the nodes that the server's rough patterns pass."""
        searches = [
            {"query": lucene.all_of(clause.words[: lucene.MOST_WORDS]), "patterns": text_patterns.of_phrases(clause)}
            for clause in clauses
        ]
        definition = self.cursor.definition
        names, fragments = definition.name_properties, {"values": _values(definition.searched_properties)}
        reply = self._read(
            "query/lookalike_phrases", names, fragments, index=self._index, searches=searches, limit=limit
        )
        return [
            [self._lookalike(row, names, None)._replace(is_carrier=clause.is_in(texts)) for row, texts in rows]
            for clause, rows in zip(clauses, reply["found"], strict=True)
        ]

    def _scanned_for_name(self, sought: Sought, most: int) -> list[Lookalike]:
        pieces = _pieces(sought.text, 3)
        if len(sought.text) < SHORTEST_IN_THREES:
            twos = _pieces(sought.text, 2)
            pieces += [*twos, *(two[::-1] for two in twos if " " not in two)]
        names, texts = self.cursor.definition.name_properties, self.cursor.definition.text_properties
        if sought.property:
            names, texts = [sought.property], []
        length = len(f" {sought.text} ")
        return self._scanned(
            sought.label, names, texts, pieces=pieces, slack=length, longest=LONG_NAME * length, limit=most
        )

    def _scanned(self, label: str | None, names: list[str], texts: list[str], **parameters: Any) -> list[Lookalike]:
        fragments = {"label": any_of((label,) if label else ()), "values": _values([*names, *texts])}
        rows = self._read("query/lookalike_scan", names, fragments, **parameters)["nodes"]
        return [self._lookalike(row, names, label) for row in rows]

    def _read(self, file: str, names: list[str], fragments: dict[str, str], **parameters: Any) -> Row:
        cursor = self.cursor
        text = cursor.statement(file, lookalike=cursor.statement("query/lookalike"), **fragments)
        keys = cursor.definition.key_properties
        return cursor.read_text(text, keys=keys, names=names, longest_text=LONGEST_TEXT, **parameters)

    def _lookalike(self, row: Row, properties: list[str], label: str | None) -> Lookalike:
        definition, key = self.cursor.definition, key_of(self.cursor.definition, row)
        own_labels = shown_labels(row["labels"])
        names: dict[str, str] = {}
        for name, value in zip(properties, row["names"], strict=True):
            if type(value) in (str, int):
                is_key = not label and (name == definition.key or key.endswith(f":{name}={value}"))
                by_pattern = f"{label or own_labels[0]}:{name}={value}" if own_labels else key
                names.setdefault(str(value), key if is_key else by_pattern)
            elif isinstance(value, list):
                names = {one: key for one in value if isinstance(one, str)} | names
        texts = [] if label else [text for text in row["texts"] if text]
        return Lookalike(row["id"], key, names, texts, row["degree"], row["is_carrier"])


def _has_literally(node: Lookalike, clause: Clause) -> bool:
    return node.is_carrier or any(clause.is_in([name]) for name in node.names)


def _values(properties: list[str]) -> str:
    return " + ".join(f"coalesce(n.{quoted(name)}, [])" for name in dict.fromkeys(properties))


def _pieces(text: str, size: int) -> list[str]:
    """With its accents and without, since the server cannot take them off. Spaces mark the ends."""
    forms = [f" {form[: tuning.MOST_SCANNED_LETTERS]} " for form in (text.lower(), " ".join(words(text)))]
    return list(dict.fromkeys(form[start : start + size] for form in forms for start in range(len(form) - size + 1)))
