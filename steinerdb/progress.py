"""How long jobs report on themselves without printing."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with a step's name, the units done, and the units in all (0 when unknown)."""


def silent(step: str, done: int, total: int) -> None:
    """The default: report nothing."""
