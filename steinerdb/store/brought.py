"""Index values of the named nodes, which a request's first round trip brings along. That saves it the second."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from steinerdb.store.layers import Layer


class Wanted(NamedTuple):
    layers: Sequence[Layer]
    fields: tuple[str, ...]


NOTHING_WANTED = Wanted((), ())


@dataclass(frozen=True, slots=True)
class Brought:
    fields: tuple[str, ...] = ()
    rows: Mapping[int, list[Any] | None] = field(default_factory=dict)  # unchecked; None if the node is not indexed
    # A mark is taken at the end of a read. It speaks for these rows only if it was also seen before that read.
    may_be_kept: bool = True


NOTHING_BROUGHT = Brought()


def entries_in(rows: Iterable[Sequence[Any]]) -> int:
    """As `index_entries` counts them."""
    return sum(len(value) for row in rows for value in row if isinstance(value, list))
