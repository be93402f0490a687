"""What every reader hands over: columns of exact strings, with the line that each row came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from steinerdb.definition import LONE_SURROGATE
from steinerdb.errors import SteinerDBError
from steinerdb.formats.text import file_fault


@dataclass(frozen=True, slots=True)
class Table:
    file: str
    columns: dict[str, list[str]]  # by header, without its surrounding spaces; "" is an empty cell
    lines: Sequence[int]
    unit: str = "line"  # what `lines` counts
    separator: str = ""  # of a delimited file
    kinds: dict[str, str] = field(default_factory=dict)  # by header, where the source declares one
    roles: dict[str, str] = field(default_factory=dict)  # the header of each role that the layout settles
    warnings: list[str] = field(default_factory=list)

    def check_unicode(self) -> None:
        """Python's text, and an escape in a file, may hold half of a surrogate pair, which no database can."""
        for header, cells in self.columns.items():
            if LONE_SURROGATE.search("".join(cells)):
                row = next(row for row, cell in enumerate(cells) if LONE_SURROGATE.search(cell))
                raise self.fault(row, f"{header!r} is {cells[row]!r}, which is not valid Unicode. Correct it.")

    def fault(self, row: int, problem: str) -> SteinerDBError:
        return file_fault(self.file, self.lines[row], problem, self.unit)

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"


def numbered(place: int) -> str:
    """The header of a column that has none."""
    return f"column{place + 1}"


def named_columns(file: str, columns: Iterable[tuple[str, list[str]]]) -> dict[str, list[str]]:
    named: dict[str, list[str]] = {}
    for place, (name, cells) in enumerate(columns):
        if name.casefold() in map(str.casefold, named):
            raise file_fault(file, None, f"has two columns named {name!r}. Rename one.")
        if name or any(cells):
            named[name or numbered(place)] = cells
    return named
