"""The warnings of one request."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from steinerdb.errors import listed

if TYPE_CHECKING:  # `--help` does not wait for numpy
    from steinerdb.arrays import Ids


@dataclass(slots=True)
class WarningList:
    subjects: dict[str, set[str]] = field(default_factory=dict)  # by message: what it lists at its {}, if anything
    causes: dict[str, "Ids"] = field(default_factory=dict)  # by message: the nodes whose arcs last gave it, if known

    def add(self, other: "WarningList") -> None:
        for message, subjects in other.subjects.items():
            self.subjects.setdefault(message, set()).update(subjects)
        self.causes |= other.causes

    def texts(self) -> list[str]:
        plain = [message for message, subjects in self.subjects.items() if not subjects]
        return plain + [message.format(listed(sorted(its))) for message, its in self.subjects.items() if its]
