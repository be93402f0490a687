"""Seeded questions, drawn from the largest component."""

from typing import Any

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.bench.questions import Question, WholeGraph
from steinerdb.errors import SteinerDBError
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.details import read_details

# In units of the mean distance from the first node to the others. So some prizes are worth their way, and some not.
PRIZE_RANGE = (0.25, 1.25)
MOST_ROOTS_TRIED = 1_000  # for one question: a graph in which so few reach anything is no test of a direction


class Drawing:
    """3 to 7 terminals or prizes unless told; words by their frequency; k from 1 to 128."""

    def __init__(self, cursor: Cursor, verb: str, direction: str, terminals: int | None, seed: int) -> None:
        self._cursor, self._verb, self._direction, self._terminals = cursor, verb, direction, terminals
        self._random = np.random.default_rng(seed)
        self._whole = WholeGraph(cursor)
        self._walked = self._whole.walked(direction)
        self._ids, _ = self._whole.largest_component()
        self._carriers = self._whole.replica.carriers_among(self._ids) if verb == "nearest" else {}
        if verb == "nearest" and not self._carriers:
            raise SteinerDBError("invalid_request", "The graph has no keywords to ask for. Define its text.")

    def question(self) -> Question:
        nodes = self._nodes(self._size())
        found = read_details(self._cursor, nodes, [], ()).nodes
        names = [{"element_id": found[node].element_id} for node in nodes]
        request: dict[str, Any] = {"op": self._verb}
        if self._direction != "any":
            request["direction"] = self._direction
        if self._verb == "collect":
            prizes = self._prizes(nodes)
            request["prizes"] = {found[node].element_id: prize for node, prize in prizes.items()}
            return Question(request, [], prizes)
        if self._verb == "connect":
            request |= {"terminals": names} if self._direction == "any" else {"root": names[0], "terminals": names[1:]}
        else:
            request |= dict(zip(["source", "target"], names, strict=False))
        if self._verb == "nearest":
            request |= {"keywords": self._keyword(), "k": 2 ** int(self._random.integers(8))}
        return Question(request, nodes)

    def _size(self) -> int:
        if self._verb in ("connect", "collect"):
            return self._terminals or int(self._random.integers(3, 8))
        return 2 if self._verb == "distance" else 1

    def _nodes(self, size: int) -> list[int]:
        """The first reaches the others."""
        if self._direction == "any":
            return list(self._random.choice(self._ids, size, replace=size > len(self._ids)).tolist())
        for root in self._random.permutation(self._ids)[:MOST_ROOTS_TRIED].tolist():
            reached: Ids = self._whole.ids[self._distances(root) < np.inf]
            if len(reached) >= size:
                return [root, *self._random.choice(reached[reached != root], size - 1, replace=False).tolist()]
        problem = (
            f"Hardly any node reaches {size - 1} others in the direction {self._direction}. Give fewer --terminals."
        )
        raise SteinerDBError("invalid_request", problem)

    def _distances(self, source: int) -> Floats:
        return dijkstra(self._walked, np.searchsorted(self._whole.ids, [source])).distance

    def _prizes(self, nodes: list[int]) -> dict[int, float]:
        distances = self._distances(nodes[0])[np.searchsorted(self._whole.ids, nodes)]
        unit = distances.sum() / max(1, len(nodes) - 1)
        return {node: float(unit * self._random.uniform(*PRIZE_RANGE)) for node in nodes}

    def _keyword(self) -> str:
        frequencies = np.cumsum([len(nodes) for nodes in self._carriers.values()])
        place = np.searchsorted(frequencies, self._random.integers(frequencies[-1]), side="right")
        return list(self._carriers)[int(place)]
