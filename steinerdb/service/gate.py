"""What a service does with a request: it refuses what its operator did not allow, and answers the rest as `batch`."""

import functools
import json
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self, cast

from steinerdb import tuning
from steinerdb.database import SteinerDB
from steinerdb.errors import SteinerDBError
from steinerdb.kernels.warm_up import warm_up, warm_up_directed, warm_up_oriented
from steinerdb.ledger import BudgetExhausted, Ledger, grace_of
from steinerdb.query.batch import VERBS, answer_json
from steinerdb.query.lines import decoded, error_json
from steinerdb.query.opening import open_graph
from steinerdb.requests.kinds import LARGEST_NUMBER, LONGEST_TEXT
from steinerdb.requests.parsing import invalid
from steinerdb.requests.schemas import Schema, cypher_fields, request_schema
from steinerdb.store.neo4j.catalog import Catalog
from steinerdb.store.neo4j.pending import PendingStore
from steinerdb.store.neo4j.store import GraphSpec
from steinerdb.store.protocols import Store

Json = dict[str, Any]
MOST_STORES = 64  # graphs that stay looked up; any other costs its request a round trip or two more


@dataclass(frozen=True)
class Rules:
    graph: GraphSpec = None  # the only one that may be asked
    allow_cypher: bool = False
    timeout: float = tuning.SERVICE_TIMEOUT  # of a request that has none, or a longer one

    def __post_init__(self) -> None:
        if not 0 < self.timeout < LARGEST_NUMBER:
            raise invalid("--timeout", self.timeout, "a finite number of seconds above 0")


def _undescribed(_: GraphSpec) -> Json:
    raise SteinerDBError("invalid_request", "Only a graph in Neo4j can be described.")


def _unwatched(_: float, request: Callable[[], Json]) -> Json:
    return request()


class Gate:
    """Its calls block, and may come from many threads."""

    def __init__(
        self,
        new_store: Callable[[GraphSpec], Store],
        graph_names: Callable[[Ledger], list[str]],
        rules: Rules,
        describe: Callable[[GraphSpec], Json] = _undescribed,
        watching: Callable[[float, Callable[[], Json]], Json] = _unwatched,
    ) -> None:
        self.rules = rules
        self._watching, self._is_warm = watching, False
        self._new_store, self._graph_names, self._describe = new_store, graph_names, describe
        self._kept_store = functools.lru_cache(MOST_STORES)(lambda text: new_store(json.loads(text)))

    @classmethod
    def of(cls, db: SteinerDB, rules: Rules) -> Self:
        return cls(
            new_store=functools.partial(PendingStore, db._connection),
            graph_names=lambda ledger: Catalog(db._connection, ledger).names(),
            rules=rules,
            describe=functools.partial(db.describe, timeout=rules.timeout),
            watching=db._connection.watching,
        )

    def answer(self, op: str, body: str | bytes | Mapping[str, Any]) -> Json:
        """`body` is a line of `batch` without its `op`. An error is an answer too."""
        try:
            given = decoded(body)
        except SteinerDBError as error:
            return error_json(error)

        def admitted_store(own: GraphSpec) -> Store:
            self._check(op, given)  # here, so that a refusal is answered as any other error, with its `id`
            return self.store(own)

        if not self._needs_timeout(given.get("timeout")):
            return answer_json(given | {"op": op}, admitted_store)
        answer = self._in_time(lambda timeout: answer_json(given | {"op": op, "timeout": timeout}, admitted_store))
        if answer["stats"]["ms"] >= 1e3 * self.rules.timeout:
            answer["warnings"].append(f"This service gives a request {self.rules.timeout:g} s at most: its --timeout.")
        return answer

    def describe(self, own: GraphSpec) -> Json:
        """What `graph(own)` holds. An error is an answer too."""
        try:
            return self._describe(self.graph(own))
        except SteinerDBError as error:
            return error_json(error)

    def graph(self, own: GraphSpec) -> GraphSpec:
        """The graph that serves a request whose `graph` is `own`. It raises if that one may not be asked."""
        only = self.rules.graph
        if only is None:
            return own
        if own is None or (isinstance(own, str) and own == only):
            return only
        served = f"graph {only!r}" if isinstance(only, str) else "one graph"
        raise SteinerDBError("graph_not_allowed", f"This service answers for {served} alone. Leave `graph` out.")

    def store(self, own: GraphSpec) -> Store:
        """That of `graph(own)`."""
        text = json.dumps(spec := self.graph(own))
        return self._kept_store(text) if len(text) <= LONGEST_TEXT else self._new_store(spec)

    def graphs(self, timeout: float | None = None) -> list[str]:
        """The names that a request may give as its `graph`."""
        seconds, ledger = timeout or self.rules.timeout, Ledger()
        ledger.limit(seconds, None)
        try:
            names = self._graph_names(ledger)
        except BudgetExhausted:
            problem = f"Neo4j gave no reply in {seconds:g} s. Check that it is well."
            raise SteinerDBError("server_unreachable", problem) from None
        return [name for name in names if self.rules.graph in (None, name)]

    def schema(self, op: str) -> Schema:
        """The fields of the verb that this service accepts, and `graph` if there is a choice."""
        schema = request_schema(VERBS[op][0], cypher=self.rules.allow_cypher)
        if self.rules.graph is None:
            described = "The name of a stored graph. Without it, the whole database with weights of 1."
            schema["properties"] = {"graph": {"type": "string", "description": described}} | schema["properties"]
        return schema

    def warm_up(self) -> None:
        """Load now what the first requests would wait for. It raises if the server or the only graph is not there."""
        if self.rules.graph is None:
            self.graphs()
        else:
            open_graph(self.store(None), Ledger())
        for load_kernels in (warm_up, warm_up_oriented, warm_up_directed):
            load_kernels()
        for model, _ in VERBS.values():
            cypher_fields(cast(type, model))
        self._is_warm = True

    def _in_time(self, ask: Callable[[float], Json]) -> Json:
        """Within the service's timeout and its grace. Loading kernels is off the clock, so a cold gate cannot watch."""
        timeout = self.rules.timeout
        due = timeout + grace_of(timeout)
        if not self._is_warm or due > threading.TIMEOUT_MAX:
            return ask(timeout)
        try:
            return self._watching(due, lambda: ask(timeout))
        except BudgetExhausted:  # Neo4j is silent
            answer = ask(0)
            answer["stats"]["ms"] = 1e3 * due
            return answer

    def _check(self, op: str, given: Json) -> None:
        if given.get("op") not in (None, op):
            raise invalid("op", given["op"], f"left out, or {op!r}")
        if self.rules.allow_cypher or op not in VERBS:
            return
        for name in cypher_fields(cast(type, VERBS[op][0])):
            if given.get(name) is not None:
                raise SteinerDBError(
                    "cypher_not_allowed",
                    f"`{name}` is Cypher, which this service runs only if it was started with --allow-cypher. "
                    "Leave it out. `where` takes conditions without Cypher.",
                )

    def _needs_timeout(self, asked: Any) -> bool:
        """One that is no number stays, to be refused."""
        return asked is None or (type(asked) in (int, float) and asked > self.rules.timeout)
