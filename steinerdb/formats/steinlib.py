"""Steiner problems in SteinLib's STP format, of which PACE 2018's is a subset, and PACE's solutions."""

import math
import os
from collections.abc import Iterable
from typing import NamedTuple

from steinerdb.formats.text import NUMBER, file_fault, read_text


class Problem(NamedTuple):
    edges: list[tuple[int, int, float]]
    terminals: list[int]


def read_problem(path: str | os.PathLike[str]) -> Problem:
    """Only the undirected problem with plain terminals: any other kind is refused, not half read."""
    file, section = str(path), ""
    problem = Problem([], [])
    declared: dict[str, int] = {}
    for line, text in enumerate(read_text(path).splitlines(), 1):
        word, *values = text.partition("#")[0].casefold().split() or [""]
        try:
            if word in ("section", "end", "eof"):
                section = " ".join(values) if word == "section" else ""
                if section in ("maximumdegrees", "nodeweights", "presolve"):
                    raise ValueError(f"the section {section} belongs to another kind of Steiner problem")
            elif section in ("graph", "terminals") and word:
                _read_line(word, values, problem, declared)
        except ValueError as error:
            raise file_fault(file, line, f"{error}, in {text.strip()[:80]!r}.") from error
    for name, found in [("edges", len(problem.edges)), ("terminals", len(problem.terminals))]:
        if declared.get(name, found) != found:
            raise file_fault(file, None, f"declares {declared[name]} {name}, and lists {found}. Is it whole?")
    if not problem.terminals:
        raise file_fault(file, None, "has no SECTION Terminals with T lines. Give a PACE or SteinLib file.")
    return problem


def _read_line(word: str, values: list[str], problem: Problem, declared: dict[str, int]) -> None:
    nodes = declared.get("nodes", 2**62)
    if word == "e" and len(values) == 3:
        if not (NUMBER.fullmatch(values[2]) and 0 <= float(values[2]) < math.inf):
            raise ValueError("the weight is not a finite number of 0 or more")
        problem.edges.append((_node(values[0], nodes), _node(values[1], nodes), float(values[2])))
    elif word == "t" and len(values) == 1:
        problem.terminals.append(_node(values[0], nodes))
    elif word in ("nodes", "edges", "terminals") and len(values) == 1 and values[0].isdecimal():
        declared[word] = int(values[0])
    elif word in ("a", "arcs", "root", "rootp", "tp"):
        raise ValueError("directed, rooted and prize-collecting problems are not supported")
    else:
        raise ValueError("expected `E from to weight`, `T node` or a count")


def _node(text: str, nodes: int) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= nodes):
        raise ValueError(f"{text} is not one of the nodes, which are numbered from 1")
    return int(text)


def solution_text(cost: float, edges: Iterable[tuple[int, int]]) -> str:
    return "\n".join([f"VALUE {int(cost) if cost.is_integer() else cost}", *(f"{a} {b}" for a, b in edges)])
