"""A `Reader` that takes from the buffer what it may. Its results, warnings and `arcs_used` are those of its source."""

import hashlib
import pickle
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from steinerdb.arrays import Ids, Pair
from steinerdb.definition import Definition, Name
from steinerdb.ledger import Ledger
from steinerdb.store.adjacency import Arcs, Expansion
from steinerdb.store.buffer.fence import Access
from steinerdb.store.buffer.shelving import Shelving
from steinerdb.store.layers import Layer
from steinerdb.store.protocols import Carriers, Details, Facts, IndexValues, Lookalikes, Reader
from steinerdb.store.scope import Scope
from steinerdb.words import Clause

T = TypeVar("T")


@dataclass(frozen=True)
class BufferedReader:
    """Undirected arcs are kept node by node, and serve any request. Other replies serve an equal call."""

    source: Reader
    access: Access
    definition: Definition
    counts: list[int] | None

    @property
    def ledger(self) -> Ledger:
        return self.source.ledger

    @property
    def scope(self) -> Scope:
        return self.source.scope

    @property
    def unit_weights(self) -> bool:
        return self.source.unit_weights

    @property
    def stored_weights(self) -> bool:
        return self.source.stored_weights

    def within(self, scope: Scope) -> Reader:
        source = self.source.within(scope)
        return replace(self, source=source) if scope.is_repeatable else source

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        if self._shelving:
            return self._shelving.neighbours(nodes, max_degree, max_arcs)
        return self._recalled(self.source.neighbours, nodes, max_degree, max_arcs)

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        held = self._shelving.links(tails, heads) if self._shelving else None
        return self._recalled(self.source.links, tails, heads) if held is None else held

    def side_neighbours(self, sides: Ids, max_degree: int, max_arcs: int) -> Expansion:
        return self._recalled(self.source.side_neighbours, sides, max_degree, max_arcs)

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        return self._recalled(self.source.page, node, skip, limit)

    def side_page(self, side: int, skip: int, limit: int) -> tuple[int, Arcs]:
        return self._recalled(self.source.side_page, side, skip, limit)

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        return self._recalled(self.source.regions, nodes, size, max_degree, known)

    def ancestry(self, nodes: Ids, size: int, most_arcs: int) -> tuple[Ids, Ids]:
        return self._recalled(self.source.ancestry, nodes, size, most_arcs)

    def facts(self, nodes: Ids, most_walked: int, most_alike: int) -> Facts:
        return self._recalled(self.source.facts, nodes, most_walked, most_alike)

    def carriers(self, keywords: Sequence[list[Clause]], text_index: str | None, limit: int) -> list[Carriers]:
        if keywords and self._may_look_up_in(text_index):
            return self._recalled(self.source.carriers, keywords, text_index, limit)
        return self.source.carriers(keywords, text_index, limit)

    def lookalikes(self, names: Sequence[Name], name_index: str | None, most: int) -> Iterator[Lookalikes]:
        if not self._may_look_up_in(name_index):
            yield from self.source.lookalikes(names, name_index, most)
            return
        key = _digest(names, name_index, most, self.scope.may_scan)
        if kept := self.access.recall(self._key, [key]):
            yield from kept[key]
            return
        found = []
        for one in self.source.lookalikes(names, name_index, most):
            found.append(one)
            if len(found) == len(names):
                self.access.keep(self._key, {key: found})
            yield one

    def named_in(self, question: str, name_index: str | None) -> Lookalikes | None:
        if self._may_look_up_in(name_index):
            return self._recalled(self.source.named_in, question, name_index)
        return self.source.named_in(question, name_index)

    def check_scope(self) -> None:
        self.source.check_scope()

    def carriers_among(self, keyword: list[Clause], ids: list[int]) -> list[int]:
        return self.source.carriers_among(keyword, ids)

    def barred_by_degree(self, ids: list[int]) -> list[int]:
        return self.source.barred_by_degree(ids)

    def details(
        self, nodes: Collection[int], pairs: Collection[Pair], properties: Sequence[str] | None, layers: list[Layer]
    ) -> Details:
        return self.source.details(nodes, pairs, properties, layers)

    def index_values(self, layers: list[Layer], revision: int) -> IndexValues:
        return self.source.index_values(layers, revision)

    @cached_property
    def _key(self) -> Hashable:
        identity = self.scope.identity
        return _digest_of(self.definition) + (_digest(identity) if identity else b"")

    @cached_property
    def _shelving(self) -> Shelving | None:
        return None if self.scope.filters.is_oriented else Shelving(self.source, self.access, self._key, self.counts)

    def _may_look_up_in(self, index: str | None) -> bool:
        """A user's own full-text index may lag behind its commits. And no closing read checks words or names."""
        return index is not None and self.access.is_live

    def _recalled(self, read: Callable[..., T], *arguments: Any) -> T:
        ledger, key = self.ledger, _digest(read.__name__, arguments, self.scope.may_scan)
        if kept := self.access.recall(self._key, [key]):
            ledger.require()
            result, arcs, warnings = kept[key]
            ledger.arcs_used += arcs
            ledger.warnings.add(warnings)
        else:
            before = ledger.arcs_used
            with ledger.listening() as warnings:
                result = read(*arguments)
            self.access.keep(self._key, {key: (result, ledger.arcs_used - before, warnings)})
        return result  # type: ignore[no-any-return]


@lru_cache
def _digest_of(definition: Definition) -> bytes:
    return _digest(repr(definition))


def _digest(*parts: object) -> bytes:
    """A short key for a call, which may have thousands of ids."""
    return hashlib.sha256(pickle.dumps(parts)).digest()
