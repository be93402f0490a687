"""Running statements on one Neo4j database, and turning the driver's errors into ours."""

import copy
import logging
import math
import re
import time
from asyncio import CancelledError
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any, Self

import neo4j
from neo4j import exceptions as faults

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import BudgetExhausted, Ledger

log = logging.getLogger(__name__)

Row = dict[str, Any]
Fault = faults.Neo4jError | faults.DriverError
RETRY_PAUSES = (0.0, 0.05, 0.2, 0.5)  # the first retry only replaces a pooled connection that has died
CONNECT_SECONDS = 10  # the driver would wait 30 for a server that is not there
SHORTEST_TIMEOUT = 0.001  # seconds: the server takes 0 for none
LONGEST_TIMEOUT = 1e6  # seconds: a longer one counts as none
TIMED_OUT = "Neo.ClientError.Transaction.TransactionTimedOut"
VANISHED = "Neo.ClientError.Statement.EntityNotFound"  # someone deleted it while the statement ran
READ_ONLY = ("Neo.ClientError.Statement.AccessMode", "Neo.ClientError.General.WriteOnReadOnlyAccessDatabase")


class Connection:
    def __init__(self, driver: neo4j.Driver, database: str | None, address: str, *, owned: bool) -> None:
        self.address = address
        self.guard: Callable[[str], None] | None = None  # hears of each change first, and may raise
        self.indexed: set[tuple[str, str]] = set()  # labels and properties that were seen to have a schema index
        self._fence: Callable[[], None] = lambda: None
        self.driver = driver
        self.database = database
        self._owned = owned
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()  # on a cluster, reads follow our writes

    @classmethod
    def to(cls, uri: str, auth: Any, database: str | None) -> Self:
        if "@" in uri:
            raise SteinerDBError(
                "invalid_uri", "The URI holds a login. Give it in NEO4J_USERNAME and NEO4J_PASSWORD instead."
            )
        try:
            driver = neo4j.GraphDatabase.driver(
                uri, auth=auth, telemetry_disabled=True, connection_timeout=CONNECT_SECONDS
            )
        except (faults.ConfigurationError, ValueError) as error:
            raise SteinerDBError(
                "invalid_uri",
                f"{uri!r} is not a Neo4j URI. It should look like bolt://localhost:7687, or be a credentials file.",
            ) from error
        return cls(driver, database, uri, owned=True)

    def close(self) -> None:
        if self._owned:
            self.driver.close()

    def read(self, text: str, ledger: Ledger | None = None, /, **parameters: Any) -> Row:
        """The one row of a statement, in one round trip."""
        return self.read_rows(text, parameters, ledger)[0]

    def read_rows(
        self, text: str, parameters: Mapping[str, Any], ledger: Ledger | None = None, most: int | None = None
    ) -> list[Row]:
        """With `most`, the server stops soon after that many."""
        ledger = ledger or Ledger()

        def attempt() -> list[Row]:
            ledger.begin_round_trip()
            try:
                return self._run(text, parameters, neo4j.READ_ACCESS, ledger.seconds_left, most)
            except faults.Neo4jError as error:
                if ledger.deadline < math.inf and _code(error).startswith(TIMED_OUT):
                    raise BudgetExhausted from error
                raise

        return self._retrying(attempt, _is_transient)

    def approve(self, change: str) -> None:
        if self.guard:
            self.guard(change)

    def fenced(self, check: Callable[[], None]) -> Self:
        """The same connection, but `check` comes before each write, and may raise."""
        fenced = copy.copy(self)
        fenced._fence = check
        return fenced

    def write(self, text: str, /, **parameters: Any) -> list[Row]:
        """Tried again only if it was rolled back: a write whose reply was lost may have happened."""
        return self._retrying(lambda: self._write(text, parameters), _was_rolled_back)

    def write_idempotent(self, text: str, /, **parameters: Any) -> list[Row]:
        """A write that may safely happen twice."""
        return self._retrying(lambda: self._write(text, parameters), _is_transient)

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
        return self._retrying(lambda: self._write(text, parameters), lambda error: False)

    def _write(self, text: str, parameters: Mapping[str, Any]) -> list[Row]:
        self._fence()
        return self._run(text, parameters, neo4j.WRITE_ACCESS, math.inf)

    def _retrying(self, attempt: Callable[[], list[Row]], is_worth_it: Callable[[Fault], bool]) -> list[Row]:
        pauses = iter(RETRY_PAUSES)
        while True:
            try:
                return attempt()
            except (faults.Neo4jError, faults.DriverError) as error:
                if (pause := next(pauses, None)) is None or not is_worth_it(error):
                    raise self._translated(error) from error
                log.info("Trying a statement again in %g s, after %s.", pause, _code(error) or type(error).__name__)
                time.sleep(pause)

    def _run(
        self, text: str, parameters: Mapping[str, Any], mode: str, seconds: float, most: int | None = None
    ) -> list[Row]:
        # An auto-commit statement with no fetch limit is the one form that takes a single round trip.
        session = self.driver.session(
            database=self.database,
            default_access_mode=mode,
            fetch_size=-1 if most is None else most,
            bookmark_manager=self._bookmarks,
            notifications_min_severity="OFF",
        )
        timeout = None if seconds > LONGEST_TIMEOUT else max(seconds, SHORTEST_TIMEOUT)
        with session:
            try:
                result = session.run(neo4j.Query(text, timeout=timeout), dict(parameters))
                return [dict(zip(result.keys(), record, strict=True)) for record in islice(result, most)]
            except ValueError as error:
                if isinstance(error.__cause__, OSError):  # how the driver reports an unknown host
                    raise faults.ServiceUnavailable(str(error)) from error
                raise
            except (KeyboardInterrupt, SystemExit):
                # Closing would wait for the statement. A cancelled session drops its connection, which ends it.
                session.__exit__(CancelledError, None, None)  # type: ignore[no-untyped-call]
                raise

    def _translated(self, error: Exception) -> SteinerDBError:
        code, where = _code(error), self.address
        cause = re.sub(r"\s+", " ", (getattr(error, "message", None) or str(error)).partition("\n")[0])
        if isinstance(error, faults.AuthError) or code.endswith("AuthenticationRateLimit"):
            return SteinerDBError(
                "login_failed", f"{where} refused the login. Check NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if isinstance(error, faults.ServiceUnavailable | faults.SessionExpired):
            return SteinerDBError(
                "server_unreachable",
                f"No Neo4j server answers at {where}. Start it, or check --uri and NEO4J_URI.",
            )
        if code.endswith("DatabaseNotFound"):
            return SteinerDBError(
                "unknown_database", f"{where} has no database {self.database!r}. Check NEO4J_DATABASE."
            )
        if code in READ_ONLY:
            return SteinerDBError("read_only", f"{where} is read-only here: {cause}")
        if code.startswith("Neo.ClientError.Statement"):
            return SteinerDBError("invalid_cypher", f"Neo4j rejected the statement: {cause}")
        return SteinerDBError("server_error", f"{where} reported {code or 'an error'}: {cause}")


def _is_transient(error: Fault) -> bool:
    return error.is_retryable() or _code(error) == VANISHED


def _was_rolled_back(error: Fault) -> bool:
    return isinstance(error, faults.Neo4jError) and _is_transient(error)


def _code(error: Exception) -> str:
    return getattr(error, "code", None) or ""
