"""What a build can be asked for. `Index.build` says what it means."""

from dataclasses import dataclass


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
