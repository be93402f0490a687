"""A graph read from an edge file and a node file, checked in full before anything is written."""

import math
import os
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from steinerdb.arrays import Ids, as_ids
from steinerdb.definition import Definition, name_fault
from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.formats.table import Table, read_table
from steinerdb.formats.text import NUMBER, file_fault
from steinerdb.progress import Progress
from steinerdb.results import Column

EDGE_ROLES = ("source", "target", "type", "weight")
NODE_ROLES = ("id", "label", "name", "keywords")
REQUIRED_ROLES = ("source", "target", "id")
PROPERTY_ROLES = ("weight", "id", "name", "keywords")  # stored under the role's own name
DEFAULT_TYPE = "LINK"
# Other columns become numbers only when that loses nothing: not 007, +1 or a 20-digit code.
PLAIN_INTEGER = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)
PLAIN_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+([eE][+-]?\d\d?)?)?", re.ASCII)


@dataclass(frozen=True, slots=True)
class GraphData:
    nodes: pd.DataFrame  # properties, with None where there is none
    labels: list[str]  # of each node; "" for none
    tails: Ids  # of each relationship, as places in `nodes`
    heads: Ids
    types: list[str]
    relationships: pd.DataFrame
    columns: list[Column]
    warnings: list[str]

    def definition(self, name: str, frozen: bool) -> Definition:
        return Definition(
            labels=(name,),
            key="id",
            weight="weight" if "weight" in self.relationships else None,
            text=tuple([role for role in ("keywords", "name") if role in self.nodes][:1]),
            frozen=frozen,
        )


def read_graph(
    edges: str | os.PathLike[str], nodes: str | os.PathLike[str] | None, chosen: Mapping[str, str], progress: Progress
) -> GraphData:
    """`chosen` maps roles to headers, where those are not the roles' own names."""
    for role in chosen:
        if role not in EDGE_ROLES + (NODE_ROLES if nodes else ()):
            raise SteinerDBError(
                "invalid_request",
                f"No column has the role {role!r}. An edge file has {', '.join(EDGE_ROLES)}; "
                f"a node file (--nodes) has {', '.join(NODE_ROLES)}.",
            )
    links = _Sheet(read_table(edges, progress), EDGE_ROLES, chosen)
    listed = _Sheet(read_table(nodes, progress) if nodes else Table("", {"id": []}, []), NODE_ROLES, chosen)
    known = listed.unique_keys()
    places, keys = pd.factorize(np.array(known + links.keys("source") + links.keys("target"), object))
    if not len(keys):
        raise file_fault(str(edges), None, "has no rows below its header.")
    tails, heads = as_ids(places[len(known) :]).reshape(2, -1)

    unlisted = len(keys) - len(known)
    properties = {name: values + [None] * unlisted for name, values in listed.properties.items()}
    labels, types = listed.names("label", "") + [""] * unlisted, links.names("type", DEFAULT_TYPE)
    warnings = links.warnings + listed.warnings + _lookalike_warnings(keys.tolist())
    if nodes and unlisted:
        warnings.append(f"{unlisted:,} keys, such as {keys[len(known)]!r}, are not in {nodes}: they get an id only.")
    return GraphData(
        nodes=pd.DataFrame({"id": keys} | properties, dtype=object),
        labels=labels,
        tails=tails,
        heads=heads,
        types=types,
        relationships=pd.DataFrame(links.properties, dtype=object),
        columns=links.report + (listed.report if nodes else []),
        warnings=warnings,
    )


class _Sheet:
    """A table whose columns have been given their roles."""

    def __init__(self, table: Table, roles: tuple[str, ...], chosen: Mapping[str, str]) -> None:
        self._table = table
        self._headers = _headers(table, roles, chosen)
        self.properties: dict[str, list[Any]] = {}
        self.report: list[Column] = []
        self.warnings: list[str] = []
        for header, cells in table.columns.items():
            taken = [role for role, its_header in self._headers.items() if its_header == header]
            if "weight" in taken:
                self.properties["weight"] = self._weights(cells)
            for role in {"name", "keywords"}.intersection(taken):
                self.properties[role] = [cell or None for cell in cells]
            if not taken:
                kind, self.properties[header] = _typed(cells)
                self._check_property(header, roles)
                taken = [f"{kind} property"]
            if table.separator == ";" and taken[0] in ("weight", "decimal property"):
                self._check_points(header, cells)
            self.report.append(Column(table.file, header, ", ".join(taken)))

    def keys(self, role: str) -> list[str]:
        cells = self._table.columns[self._headers[role]]
        if "" in cells:
            raise self._table.fault(cells.index(""), f"the {role} is empty. Fill it in, or delete the row.")
        return cells

    def unique_keys(self) -> list[str]:
        keys = self.keys("id")
        for row in np.flatnonzero(pd.Index(keys, dtype=object).duplicated())[:1]:
            first = self._table.lines[keys.index(keys[row])]
            raise self._table.fault(row, f"the id {keys[row]!r} is also on line {first}. Keep one of the rows.")
        return keys

    def names(self, role: str, default: str) -> list[str]:
        if role not in self._headers:
            return [default] * len(self._table.lines)
        cells = self._table.columns[self._headers[role]]
        for name in dict.fromkeys(cells):
            if name and (fault := name_fault(name)):
                raise self._table.fault(cells.index(name), f"{name!r} cannot be a {role}: {fault}.")
        self.warnings += _lookalike_warnings(list(dict.fromkeys(cells)))
        return [cell or default for cell in cells]

    def _weights(self, cells: list[str]) -> list[int | float | None]:
        parsed: dict[str, int | float | None] = {}
        for cell in dict.fromkeys(cells):
            text = cell.strip()
            if text and not (NUMBER.fullmatch(text) and 0 <= float(text) < math.inf):
                problem = f"the weight {cell!r} is not a finite number of 0 or more, written like 1234.5."
                raise self._table.fault(cells.index(cell), f"{problem} Correct it, or leave it empty for 1.")
            parsed[cell] = int(text) if PLAIN_INTEGER.fullmatch(text) else float(text) if text else None
        weights = [parsed[cell] for cell in cells]
        if missing := weights.count(None):
            first = self._table.lines[weights.index(None)]
            self.warnings.append(f"Rows with no weight count as 1: there are {missing:,}, from line {first}.")
        return weights

    def _check_points(self, header: str, cells: list[str]) -> None:
        """Where semicolons separate the cells, a point often separates thousands."""
        pointed = [cell.strip() for cell in cells if "." in cell]
        if pointed and all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell) for cell in pointed):
            self.warnings.append(f"In the column {header!r}, the point in {pointed[0]} is read as a decimal point.")

    def _check_property(self, header: str, roles: tuple[str, ...]) -> None:
        taken = header in roles and header in PROPERTY_ROLES
        if fault := "another column has that role" if taken else name_fault(header):
            raise file_fault(self._table.file, None, f"{header!r} cannot be a property: {fault}. Rename it.")


def _headers(table: Table, roles: tuple[str, ...], chosen: Mapping[str, str]) -> dict[str, str]:
    folded = {header.casefold(): header for header in table.columns}
    claimed = {chosen[role].strip().casefold() for role in roles if role in chosen}
    headers = {}
    for role in roles:
        wanted = chosen.get(role, role).strip().casefold()
        if wanted in folded and (role in chosen or wanted not in claimed):
            headers[role] = folded[wanted]
        elif role in chosen:
            problem = f"has no column {chosen[role]!r}. {suggestion(wanted, table.columns)}"
            raise file_fault(table.file, None, problem)
        elif role in REQUIRED_ROLES:
            problem = f"has no column {role!r}: its header is {list(table.columns)}."
            raise file_fault(table.file, None, f"{problem} Name the column with --column {role}=HEADER.")
    return headers


def _typed(cells: list[str]) -> tuple[str, list[Any]]:
    distinct = set(cells) - {""}
    for kind, form, parse in [("integer", PLAIN_INTEGER, int), ("decimal", PLAIN_DECIMAL, float)]:
        if distinct and all(map(form.fullmatch, distinct)):
            return kind, [parse(cell) if cell else None for cell in cells]
    return "text", [cell or None for cell in cells]


def _lookalike_warnings(names: list[str]) -> list[str]:
    """Names are exact. Two that differ only in spaces, case or Unicode form are likely a slip."""
    first: dict[str, str] = {}
    for name in names:
        if (twin := first.setdefault(unicodedata.normalize("NFKC", name).strip().casefold(), name)) != name:
            return [f"{twin!a} and {name!a} look alike, but are kept apart."]
    return [f"Spaces around a value are kept, as in {name!r}." for name in names if name != name.strip()][:1]
