"""A table whose columns have been given their roles."""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from steinerdb.definition import name_fault
from steinerdb.errors import suggestion
from steinerdb.formats.reading.headers import Wanted, folded, parsed
from steinerdb.formats.reading.numbers import typed, weights
from steinerdb.formats.reading.table import Table
from steinerdb.formats.text import file_fault
from steinerdb.results import Column

PROPERTY_ROLES = ("weight", "id", "name", "keywords")  # stored under the role's own name
DIRECTIONS = {"directed", "undirected", "mixed", "mutual"}
# Names that hint at a role, but not surely enough to be given it.
HINTS = {
    "type": r".*(type|kind|label|class|category|relation|relationship|predicate|interaction)|metaedge|rel",
    "label": r".*(type|kind|labels?|class|category)|metanode",
    "weight": r".*(weight|cost|distance|length)|dist|miles|km",
}


class Sheet:
    def __init__(self, table: Table, wanted: Wanted, gephi: bool = False) -> None:
        """`gephi`: the edges came from Gephi, where a node's Label is its name."""
        self.table = table
        self._wanted = wanted
        self._headers = _headers(table, wanted)
        self.gephi = gephi or "timeset" in table.columns
        self._undo_gephi()
        self.properties: dict[str, list[Any]] = {}
        self.report = [Column(table.file, header, self._take(header)) for header in table.columns]
        self._check_id_spaces()

    def keys(self, role: str) -> list[str]:
        cells = self._cells(role)
        if "" in cells:
            raise self.table.fault(cells.index(""), f"the {role} is empty. Fill it in, or delete the row.")
        return cells

    def unique_keys(self) -> list[str]:
        keys = self.keys("id")
        for row in np.flatnonzero(pd.Index(keys, dtype=object).duplicated())[:1]:
            first = self.table.place(keys.index(keys[row]))
            raise self.table.fault(row, f"the id {keys[row]!r} is also on {first}. Keep one of the rows.")
        if keys and keys[-1].strip().casefold() in ("total", "sum", "grand total"):
            self.table.warnings.append(f"{self.table.file}: the last row, {keys[-1]!r}, is read as a node.")
        return keys

    def names(self, role: str, default: str) -> list[str]:
        if role not in self._headers:
            return [default] * len(self.table.lines)
        cells = self._cells(role)
        for name in dict.fromkeys(cells):
            if name and (fault := name_fault(name)):
                raise self.table.fault(cells.index(name), f"{name!r} cannot be a {role}: {fault}.")
        if role == "label" and parsed(self._headers[role]).mark in (":label", "~label"):
            cells = self._first_labels(cells)
        self.table.warnings.extend(lookalike_warnings(list(dict.fromkeys(cells))))
        return [cell or default for cell in cells]

    def _cells(self, role: str) -> list[str]:
        return self.table.columns[self._headers[role]]

    def _guessed(self, role: str) -> bool:
        """The column has the role through its plain name alone."""
        header = self._headers.get(role, "")
        return role not in self._wanted.chosen and header.casefold() == role

    def _undo_gephi(self) -> None:
        """Gephi's Type is a direction, and its Label a display name."""
        if self._guessed("type") and (types := set(self._cells("type")) - {""}):
            if {name.strip().casefold() for name in types} <= DIRECTIONS:
                self.gephi = True
                rest = [header for header in self.table.columns if header != self._headers["type"]]
                self._headers = self._wanted.found(rest, self.table.roles)
        elif self._guessed("label"):
            header, labels = self._headers["label"], self._cells("label")
            if not self.gephi:
                spelled = bool(self.table.roles) or (self._headers["id"], header) == ("Id", "Label")
                if not spelled or "name" in self._headers or not 2 < len(labels) == len(set(labels)):
                    return
                self.table.warnings.append(
                    f"{self.table.file}: each node has its own {header!r}, so that is taken as its name. "
                    f"For labels, add --column label={header}."
                )
            self._headers.setdefault("name", self._headers.pop("label"))

    def _take(self, header: str) -> str:
        """Returns what the column was taken as."""
        taken = [role for role in self._wanted.roles if self._headers.get(role) == header]
        if "weight" in taken:
            self.properties["weight"] = weights(self.table, header)
        for role in ("name", "keywords"):
            if role in taken:
                self.properties[role] = [cell or None for cell in self.table.columns[header]]
        if taken:
            return ", ".join(taken)
        if parsed(header).mark == ":ignore":
            return "ignored"
        kind, values = typed(self.table, header, parsed(header).kind or self.table.kinds.get(header, ""))
        self.properties[self._property_name(header)] = values
        self._hint(header, kind)
        return f"{kind} property"

    def _property_name(self, header: str) -> str:
        reserved = [role for role in PROPERTY_ROLES if role in self._wanted.roles]
        name = parsed(header).name.removeprefix("~")
        if not name or name in (*reserved, *self.properties, *self.table.columns):
            name = header
        if fault := "another column has that role" if name in reserved else name_fault(name):
            raise file_fault(self.table.file, None, f"{header!r} cannot be a property: {fault}. Rename it.")
        return name

    def _hint(self, header: str, kind: str) -> None:
        if (self.gephi and folded(header) == "type" and "type" in self._wanted.roles) or self._is_caption(header):
            return
        for role in ["type", "label"] if kind == "text" else ["weight"]:
            unfilled = role in self._wanted.roles and role not in self._headers
            if unfilled and re.fullmatch(HINTS[role], folded(header)) and any(self.table.columns[header]):
                choice = f"{role}={header}" if header.isidentifier() else f"'{role}={header}'"
                self.table.warnings.append(
                    f"{self.table.file}: the column {header!r} looks like a {role}, but is kept as a property. "
                    f"To use it, add --column {choice}."
                )

    def _is_caption(self, header: str) -> bool:
        return self.gephi and folded(header) == "label" and "label" in self._wanted.roles

    def _first_labels(self, cells: list[str]) -> list[str]:
        several = next((row for row, cell in enumerate(cells) if ";" in cell), None)
        if several is None:
            return cells
        self.properties.setdefault("labels", [cell or None for cell in cells])
        self.table.warnings.append(
            f"{self.table.file}, {self.table.place(several)}: of several labels, as in {cells[several]!r}, "
            "a node gets the first. The property 'labels' has them all."
        )
        return [cell.partition(";")[0] for cell in cells]

    def _check_id_spaces(self) -> None:
        """neo4j-admin lets two nodes share an id, if their id spaces differ. Here they would merge."""
        spaces = [parsed(self._headers[role]).space for role in self._wanted.keys]
        if len(set(spaces)) > 1:
            targets = set(self._cells("target"))
            for row, key in enumerate(self._cells("source")):
                if key in targets:
                    raise self.table.fault(row, f"the id {key!r} is in both id spaces {spaces}. Prefix those of one.")


def _headers(table: Table, wanted: Wanted) -> dict[str, str]:
    headers = wanted.found(table.columns, table.roles)
    for role, name in wanted.chosen.items():
        if role not in headers:
            raise file_fault(table.file, None, f"has no column {name!r}. {suggestion(name.strip(), table.columns)}")
    for role in wanted.keys:
        if role not in headers:
            problem = f"has no column {role!r}: its header is {list(table.columns)}."
            raise file_fault(table.file, None, f"{problem} Name the column with --column {role}=HEADER.")
    return headers


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def lookalike_warnings(names: list[str]) -> list[str]:
    """Names are exact. Two that differ only in spaces, case or Unicode form are likely a slip."""
    if all(name == _plain(name) for name in names):  # spares a table of millions of keys
        return []
    first: dict[str, str] = {}
    for name in names:
        if (twin := first.setdefault(_plain(name), name)) != name:
            return [f"{twin!a} and {name!a} look alike, but are kept apart."]
    return [f"Spaces around a value are kept, as in {name!r}." for name in names if name != name.strip()][:1]
