"""What the driver's errors mean: whether to try again, and what to tell the user."""

import re
import socket
import ssl
from collections.abc import Iterator

from neo4j import exceptions as driver

from steinerdb.errors import SteinerDBError

Fault = driver.Neo4jError | driver.DriverError
FAULTS = (driver.Neo4jError, driver.DriverError)
OLDEST_SERVER = "5.7"  # the first that lets a session turn notifications off
TIMED_OUT = "Neo.ClientError.Transaction.TransactionTimedOut"
VANISHED = "Neo.ClientError.Statement.EntityNotFound"  # someone deleted it while the statement ran
READ_ONLY = ("Neo.ClientError.Statement.AccessMode", "Neo.ClientError.General.WriteOnReadOnlyAccessDatabase")
BAD_BOOKMARK = ("Neo.TransientError.Transaction.BookmarkTimeout", "Neo.ClientError.Transaction.InvalidBookmark")
OUT_OF_MEMORY = ("OutOfMemoryError", "TransactionMemoryLimit")  # how such codes end


def code_of(error: BaseException) -> str:
    return error.code or "" if isinstance(error, driver.Neo4jError) else ""


def is_transient(error: Fault) -> bool:
    return error.is_retryable() or is_disconnection(error) or code_of(error) == VANISHED


def is_outage(error: Fault) -> bool:
    """Transient, and worth a long wait: the fault is not that of the statement."""
    return is_transient(error) and not code_of(error).endswith((VANISHED, *OUT_OF_MEMORY))


def is_disconnection(error: Fault) -> bool:
    return isinstance(error, driver.ServiceUnavailable | driver.SessionExpired)


def was_never_sent(error: Fault) -> bool:
    """The driver got no connection. The loss of one that it had is caused by a plain OSError."""
    return is_disconnection(error) and isinstance(
        error.__cause__, driver.DriverError | ExceptionGroup | socket.gaierror | ValueError
    )


def left_no_trace(error: Fault) -> bool:
    """Of a write of one transaction: it was never sent, or refused, or rolled back."""
    refused = isinstance(error, driver.Neo4jError | driver.WriteServiceUnavailable)
    return was_never_sent(error) or (refused and is_transient(error))


def refuses_bookmark(error: Fault) -> bool:
    return code_of(error).startswith(BAD_BOOKMARK)


def translated(error: Fault, where: str, database: str | None) -> SteinerDBError:
    code, cause = code_of(error), _first_line(error)
    if isinstance(error, driver.AuthError) or code.endswith("AuthenticationRateLimit"):
        return SteinerDBError("login_failed", f"{where} refused the login. Check NEO4J_USERNAME and NEO4J_PASSWORD.")
    if is_disconnection(error):
        return SteinerDBError("server_unreachable", _why_unreachable(error, where))
    if isinstance(error, driver.ConfigurationError):  # on an open driver: the server's protocol lacks something
        return SteinerDBError("server_error", f"steinerdb needs Neo4j {OLDEST_SERVER} or later at {where}: {cause}")
    if code.endswith("DatabaseNotFound"):
        return SteinerDBError("unknown_database", f"{where} has no database {database!r}. Check NEO4J_DATABASE.")
    if code in READ_ONLY:
        return SteinerDBError("read_only", f"{where} is read-only here: {cause}")
    if code.startswith("Neo.ClientError.Statement"):
        return SteinerDBError("invalid_cypher", f"Neo4j rejected the statement: {cause}")
    if code.endswith(OUT_OF_MEMORY):
        cause = f"{cause.rstrip('.')}. It needs a larger heap, which for the local server is STEINERDB_HEAP."
    return SteinerDBError("server_error", f"{where} reported {code or 'an error'}: {cause}")


def _why_unreachable(error: Fault, where: str) -> str:
    """The driver raises the same error for all of these. Its causes differ, and in two cases only their words."""
    causes = list(_with_causes(error))
    for cause in reversed(causes):
        match cause:
            case ssl.SSLCertVerificationError():
                return (
                    f"The TLS certificate of {where} was refused: {cause.verify_message.rstrip('.')}. "
                    "Name its authority in SSL_CERT_FILE, or accept any certificate with +ssc in place of +s."
                )
            case _ if type(cause).__name__ == "BoltSecurityError":  # a class that the driver keeps private
                return (
                    f"The TLS handshake with {where} failed ({_first_line(cause.__cause__ or cause)}). "
                    "If the server has no TLS, take +s or +ssc out of the URI."
                )
            case socket.gaierror():
                return f"No Neo4j server answers at {where}: {_first_line(error)}. Check --uri and NEO4J_URI."
            case driver.Neo4jError():
                return f"{where} answers, but gave no routing table: {_first_line(cause)}"
            case driver.WriteServiceUnavailable() if cause is error:
                return f"{where} takes no writes: it is not its cluster's leader. Use neo4j:// in place of bolt://."
            case driver.WriteServiceUnavailable() | driver.ReadServiceUnavailable():
                return _no_route(where, "writes" if isinstance(cause, driver.WriteServiceUnavailable) else "reads")
            case driver.RoutingServiceUnavailable():
                return _no_route(where, "routing")
            case _ if "looks like HTTP" in _first_line(cause):
                return f"{where} speaks HTTP, not Bolt. Give the Bolt port, which is 7687 by default."
            case _ if re.search("incomplete handshake|read four byte Bolt handshake", _first_line(cause)):
                return (
                    f"No Neo4j server answers at {where}: the port is open, but the Bolt handshake got no reply. "
                    "If the server requires TLS, use bolt+s:// or neo4j+s://."
                )
    return f"No Neo4j server answers at {where}. Start it, or check --uri and NEO4J_URI."


def _no_route(where: str, purpose: str) -> str:
    return (
        f"{where} answers, but its routing table has no server for {purpose} that can be reached. "
        "Check the cluster and its advertised addresses, or use bolt:// in place of neo4j://."
    )


def _with_causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        for member in error.exceptions if isinstance(error, BaseExceptionGroup) else ():
            yield from _with_causes(member)
        error = error.__cause__


def _first_line(error: BaseException) -> str:
    return re.sub(r"\s+", " ", (getattr(error, "message", None) or str(error)).partition("\n")[0])
