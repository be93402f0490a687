"""Reading what release 0267632 stored. A build or a refresh replaces it. docs/stored-form.md has its layout."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from steinerdb.arrays import Floats, Ids, as_floats, as_ids
from steinerdb.index import intact
from steinerdb.index.layout import SKETCH_FIELDS_1, Header, Run

ReadIntact = Callable[[list[int], Sequence[str], Callable[..., bool]], dict[int, list[Any]]]
TYPES = {b"1": "<u1", b"2": "<u2", b"4": "<u4", b"8": "<u8", b"f": "<f8"}  # of a shard's column, by its first byte


def first_runs(nodes: list[int], header: Header, read: ReadIntact) -> dict[int, list[Run]]:
    """Each has the whole distance. Under compression a node may have routes, and borrows the runs of their exits."""
    width, rounds = len(SKETCH_FIELDS_1), header.rounds
    rows = read(nodes, header.sketch_fields, partial(_is_sketch_or_routes, rounds=rounds))
    found = {node: _own_runs(node, *row[:width]) for node, row in rows.items() if row[0] is not None}
    borrowers = {node: row[width:] for node, row in rows.items() if node not in found}
    lenders = dict(found)
    if exits := [end for _, its_exits, *_ in borrowers.values() for end in its_exits if end not in found]:
        rows = read(exits, SKETCH_FIELDS_1, partial(_is_sketch, rounds=rounds))
        lenders |= {node: _own_runs(node, *row) for node, row in rows.items()}
    for node, (via, its_exits, *routes) in borrowers.items():
        if all(end in lenders for end in its_exits):
            found[node] = _borrowed_runs({end: lenders[end] for end in its_exits}, via, *routes)
    return found


def shard_columns(shard: dict[str, Any]) -> tuple[Ids, Ids, Ids, Floats]:
    anchors, counts, nodes, distances = (
        np.frombuffer(shard[name], TYPES[bytes(memoryview(shard[name])[:1])], offset=1)
        for name in ("anchors", "counts", "nodes", "distances")
    )
    if any(column.dtype.kind != "u" for column in (anchors, counts, nodes)):
        raise ValueError("Ids are no floats.")
    return as_ids(anchors), as_ids(counts), as_ids(nodes), as_floats(distances)


def _own_runs(
    node: int, landmarks: list[int], distances: list[float], offsets: list[int], paths: list[int]
) -> list[Run]:
    return [
        ((paths[b - 1] if a < b else node) != landmark, distance, paths[a:b])
        for landmark, distance, (a, b) in zip(landmarks, distances, pairwise(offsets), strict=True)
    ]


def _borrowed_runs(
    lenders: dict[int, list[Run]], via: list[int], lengths: list[float], offsets: list[int], routes: list[int]
) -> list[Run]:
    """A route that does not end at an exit ends at the landmark."""
    runs = []
    for number, route in enumerate(via):
        nodes = routes[offsets[route] : offsets[route + 1]]
        goes_on, distance, rest = lenders[nodes[-1]][number] if nodes and nodes[-1] in lenders else (False, 0, [])
        runs.append((goes_on, lengths[route] + distance, nodes + rest))
    return runs


def _is_sketch_or_routes(*values: Any, rounds: int) -> bool:
    of_sketch, of_routes = values[: len(SKETCH_FIELDS_1)], values[len(SKETCH_FIELDS_1) :]
    if of_sketch[0] is not None:
        return _is_sketch(*of_sketch, rounds=rounds)
    return bool(of_routes) and _are_routes(*of_routes, rounds=rounds)


def _is_sketch(landmarks: Any, distances: Any, offsets: Any, paths: Any, *, rounds: int) -> bool:
    return intact.is_label(landmarks, distances) and len(landmarks) == rounds and _offsets_fit(offsets, paths, rounds)


def _are_routes(via: Any, exits: Any, lengths: Any, offsets: Any, routes: Any, *, rounds: int) -> bool:
    if not (intact.are_ids(exits) and intact.are_distances(lengths) and _offsets_fit(offsets, routes, len(lengths))):
        return False
    return intact.are_places(via, rounds=rounds, below=len(lengths))


def _offsets_fit(offsets: Any, values: Any, parts: int) -> bool:
    if not (intact.are_ids(offsets) and intact.are_ids(values) and len(offsets) == parts + 1):
        return False
    return offsets == sorted(offsets) and (offsets[0], offsets[-1]) == (0, len(values))
