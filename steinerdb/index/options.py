"""What a build can be asked for. `Index.build` says what it means."""

from dataclasses import dataclass
from typing import Self

from steinerdb.index.layout import BOUNDK, PIVOT, Header


@dataclass(frozen=True, slots=True, kw_only=True)
class BuildOptions:
    selection: str = "mixed"
    rounds: int | None = None
    seed: int = 0
    compress: bool = False
    exact: bool = False
    max_gb: float = 2.0
    lists: tuple[str, ...] = ()
    max_k: int = 8

    @classmethod
    def of(cls, header: Header) -> Self:
        """Those that made it. Exact labels may grow to a few times the size that was once allowed."""
        return cls(
            selection=header.selection,
            rounds=header.rounds,
            seed=header.seed,
            compress=header.compressed,
            exact=header.labels == "exact",
            max_gb=max(cls().max_gb, 4 * header.bytes / 1e9),
            lists=tuple(kind for kind in header.lists if kind != PIVOT),
            max_k=header.lists.get(BOUNDK, cls().max_k),
        )
