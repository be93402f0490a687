"""Running statements on one Neo4j database, and trying them again where that is safe."""

import copy
import logging
import math
import time
from collections.abc import Callable, Mapping
from typing import Any, Self

import neo4j

from steinerdb.errors import SteinerDBError
from steinerdb.home import home_folder
from steinerdb.ledger import BudgetExhausted, Ledger, Mark
from steinerdb.progress import Progress, silent
from steinerdb.store.buffer.fence import Buffer
from steinerdb.store.neo4j import faults
from steinerdb.store.neo4j.background import T
from steinerdb.store.neo4j.faults import FAULTS, Fault
from steinerdb.store.neo4j.marks import Marks
from steinerdb.store.neo4j.sessions import Row as Row
from steinerdb.store.neo4j.sessions import Sessions, Work, rows_of

log = logging.getLogger(__name__)
# With no handler, Python prints the driver's errors, which we retry or report. A program's own handlers still get them.
logging.getLogger("neo4j").addHandler(logging.NullHandler())

Once = Callable[[str, Mapping[str, Any]], Work]  # makes a write into work that takes effect once, however often it runs
RETRY_PAUSES = (0.0, 0.05, 0.2, 0.5)  # the first retry only replaces a pooled connection that has died
OUTAGE_SECONDS = 60.0  # twice what a cluster needs to change its leader
CONNECT_SECONDS = 10  # the driver would wait 30 for a server that is not there
SHORTEST_TIMEOUT = 0.001  # seconds: the server takes 0 for none
LONGEST_TIMEOUT = 1e6  # seconds: a longer one counts as none


class Connection:
    def __init__(
        self, driver: neo4j.Driver, database: str | None, address: str, buffer: Buffer, *, owned: bool
    ) -> None:
        self.buffer = buffer
        self.address = address
        self.guard: Callable[[str], None] | None = None  # hears of each change first, and may raise
        self.cause_of_death: Callable[[], str | None] = lambda: None  # of the server, where we can know it
        self.indexed: set[tuple[str, str]] = set()  # labels and properties that were seen to have a schema index
        self.home = home_folder()
        self.server_starts: dict[int, int | None] = {}  # by the era of the marks in which it was asked
        self.login: tuple[str, Any] | None = None  # the URI and the auth, with which another process could connect
        self.lease: Mapping[str, str] = {}  # the graph and the holder, on a connection that has one
        self.driver = driver
        self.database = database
        self._owned = owned
        self._sessions = Sessions(driver, database)
        self._marks = Marks()
        self._fence: Callable[[], None] = lambda: None
        self._once: Once | None = None
        self._patience = 0.0
        self._progress: Progress = silent

    @classmethod
    def to(cls, uri: str, auth: Any, database: str | None, buffer: Buffer) -> Self:
        if "@" in uri:
            raise SteinerDBError(
                "invalid_uri", "The URI holds a login. Give it in NEO4J_USERNAME and NEO4J_PASSWORD instead."
            )
        try:
            driver = neo4j.GraphDatabase.driver(
                uri, auth=auth, telemetry_disabled=True, connection_timeout=CONNECT_SECONDS
            )
        except (neo4j.exceptions.ConfigurationError, ValueError) as error:
            raise SteinerDBError(
                "invalid_uri",
                f"{uri!r} is not a Neo4j URI. It should look like bolt://localhost:7687, or be a credentials file.",
            ) from error
        connection = cls(driver, database, uri, buffer, owned=True)
        if isinstance(auth, tuple | neo4j.Auth | None):  # a manager of tokens cannot be handed on
            connection.login = uri, auth
        return connection

    @property
    def last_mark(self) -> Mark | None:
        return self._marks.last

    def close(self) -> None:
        if self._owned:
            self._sessions.close_driver()

    def read(self, text: str, ledger: Ledger | None = None, /, **parameters: Any) -> Row:
        """The one row of a statement, in one round trip."""
        return self.read_rows(text, parameters, ledger)[0]

    def read_rows(
        self, text: str, parameters: Mapping[str, Any], ledger: Ledger | None = None, most: int | None = None
    ) -> list[Row]:
        """With `most`, the server stops soon after that many. No wait outlasts the ledger's deadline."""
        ledger = ledger or Ledger()

        def attempt() -> list[Row]:
            ledger.begin_round_trip()
            try:
                rows, ledger.mark = self._run(text, parameters, neo4j.READ_ACCESS, ledger.seconds_left, most)
            except FAULTS as error:
                if ledger.deadline < math.inf and faults.code_of(error).startswith(faults.TIMED_OUT):
                    raise BudgetExhausted from error
                raise
            return rows

        return self._retrying(attempt, faults.is_transient, ledger)

    def watching(self, seconds: float, request: Callable[[], T]) -> T:
        """It raises BudgetExhausted after `seconds`. That spares a request a change of thread in each round trip."""
        return self._sessions.timed.watching(seconds, request)

    def approve(self, change: str) -> None:
        if self.guard:
            self.guard(change)

    def fenced(self, lease: Mapping[str, str], check: Callable[[], None]) -> Self:
        """The same connection, but `check` comes before each write, and may raise."""
        fenced = copy.copy(self)
        fenced.lease, fenced._fence = lease, check
        return fenced

    def patient(self, progress: Progress, once: Once | None = None) -> Self:
        """The same connection, but it waits for a server that is away. With `once`, it can repeat any `write`."""
        patient = copy.copy(self)
        patient._patience, patient._progress, patient._once = OUTAGE_SECONDS, progress, once
        return patient

    def write(self, text: str, /, **parameters: Any) -> list[Row]:
        """A write of data, in one transaction, that must not happen twice. If its reply is lost, it may have."""
        if self._once:
            work = self._once(text, parameters)
            return self._retrying(lambda: self._write(text, parameters, work), faults.is_transient)
        return self._retrying(lambda: self._write(text, parameters), faults.left_no_trace)

    def write_idempotent(self, text: str, /, **parameters: Any) -> list[Row]:
        """A write that may safely happen twice."""
        return self._retrying(lambda: self._write(text, parameters), faults.is_transient)

    def run_as_given(self, text: str, parameters: Mapping[str, Any]) -> list[Row]:
        """A user's statement. Under a guard, the server is left to tell whether it writes."""
        if not text.strip():
            raise SteinerDBError("invalid_cypher", "The statement is empty. Give one, such as 'RETURN 1'.")
        if self.guard:
            try:
                return self.read_rows(text, parameters)
            except SteinerDBError as error:
                if error.code != "read_only":
                    raise
            self.guard("run a statement that writes, as much as it says")
        return self._retrying(lambda: self._write(text, parameters), faults.was_never_sent)

    def _write(self, text: str, parameters: Mapping[str, Any], work: Work | None = None) -> list[Row]:
        self._fence()
        if work:
            return self._sessions.run(work, neo4j.WRITE_ACCESS)
        rows, _ = self._run(text, parameters, neo4j.WRITE_ACCESS, math.inf)
        return rows

    def _run(
        self, text: str, parameters: Mapping[str, Any], mode: str, seconds: float, most: int | None = None
    ) -> tuple[list[Row], Mark | None]:
        # An auto-commit statement with no fetch limit is the one form that takes a single round trip.
        timeout = None if seconds > LONGEST_TIMEOUT else max(seconds, SHORTEST_TIMEOUT)
        query, values = neo4j.Query(text, timeout=timeout), dict(parameters)
        mark_of = self._marks.expect()

        def work(session: neo4j.Session) -> tuple[list[Row], Mark | None]:
            result = session.run(query, values)
            return rows_of(result, most), mark_of(session, result)

        return self._sessions.run(work, mode, timeout, most)

    def _retrying(
        self, attempt: Callable[[], list[Row]], is_safe: Callable[[Fault], bool], ledger: Ledger | None = None
    ) -> list[Row]:
        failures, first_failure = 0, math.inf
        while True:
            try:
                return attempt()
            except UnicodeEncodeError as error:
                problem = f"The text {error.object[error.start : error.end]!r} is not valid Unicode. Correct it."
                raise SteinerDBError("invalid_request", problem) from error
            except FAULTS as error:
                if faults.is_transient(error):
                    self._marks.doubt()
                first_failure = min(first_failure, time.monotonic())
                if not is_safe(error) or (failures >= len(RETRY_PAUSES) and not self._awaits(error, first_failure)):
                    raise self._translated(error) from error
                if failures == len(RETRY_PAUSES):
                    self._progress("Waiting for the server", 0, 0)
                pause = RETRY_PAUSES[min(failures, len(RETRY_PAUSES) - 1)]
                log.info(
                    "Trying a statement again in %g s, after %s.", pause, faults.code_of(error) or type(error).__name__
                )
            time.sleep(max(0, min(pause, ledger.seconds_left)) if ledger else pause)
            failures += 1

    def _awaits(self, error: Fault, since: float) -> bool:
        return time.monotonic() - since < self._patience and faults.is_outage(error) and not self.cause_of_death()

    def _translated(self, error: Fault) -> SteinerDBError:
        if faults.is_disconnection(error) and (death := self.cause_of_death()):
            return SteinerDBError("server_unreachable", f"No Neo4j server answers at {self.address}. {death}")
        return faults.translated(error, self.address, self.database)
