"""What a login's roles let it see and do, on a server that has roles."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.store.neo4j.connection import Connection, Row
from steinerdb.store.neo4j.statements import statement

FORBIDDEN = "Neo.ClientError.Security.Forbidden"
NODE, RELATIONSHIP, ALL = "NODE", "RELATIONSHIP", "*"
ALL_PROPERTIES = ("all_properties", "graph")  # the latter is the resource of ALL GRAPH PRIVILEGES
ANY_DATABASE = ("*", "home", "default")  # how a privilege may name ours, other than by its name


@dataclass(frozen=True, slots=True)
class Sight:
    """Rows of `schema/privileges`. A grant counts only where it surely applies, and a denial wherever it may."""

    granted: tuple[Row, ...]
    denied: tuple[Row, ...]

    @property
    def counts_cheaply(self) -> bool:
        """Neo4j makes a count by scanning the database, if the login cannot find all that it might include."""
        return self.finds_all_of(Definition())

    def finds_all_of(self, definition: Definition) -> bool:
        nodes = all(self._finds(NODE, label) for label in definition.labels or [ALL])
        return nodes and all(self._finds(RELATIONSHIP, kind) for kind in definition.types or [ALL])

    def reads_all(self, labels: Sequence[str], properties: Sequence[str]) -> bool:
        """If not, a full-text index leaves out even the nodes that match by a text which the login may read."""
        return all(self._reads(label, name) for label in labels for name in properties)

    def _finds(self, kind: str, name: str) -> bool:
        granted = [row for row in self.granted if row["action"] != "read"]
        # To deny the MATCH of some properties only keeps those from being read.
        denied = [row for row in self.denied if row["action"] != "read" and row["resource"] in ALL_PROPERTIES]
        return _allows(granted, denied, kind, name)

    def _reads(self, label: str, name: str) -> bool:
        resources = (*ALL_PROPERTIES, f"property({name})")
        granted, denied = (
            [row for row in rows if row["action"] != "traverse" and row["resource"] in resources]
            for rows in (self.granted, self.denied)
        )
        return _allows(granted, denied, NODE, label)


def _allows(granted: list[Row], denied: list[Row], kind: str, name: str) -> bool:
    def is_denial(segment: str) -> bool:
        if segment.startswith(RELATIONSHIP):
            return kind == RELATIONSHIP and (name == ALL or name in segment or ALL in segment)
        return kind == NODE  # whatever its label, since a node may have several

    covering = (f"{kind}({ALL})", f"{kind}({name})", "database")
    return any(row["segment"] in covering for row in granted) and not any(is_denial(row["segment"]) for row in denied)


FULL_SIGHT = Sight(({"action": "match", "resource": "all_properties", "segment": "database"},), ())
_sights: WeakKeyDictionary[Connection, Sight] = WeakKeyDictionary()


def sight_of(connection: Connection, ledger: Ledger | None = None) -> Sight:
    """Asked once for each connection, in one round trip, or in two if the server has roles."""
    if connection not in _sights:
        _sights[connection] = _read_sight(connection, ledger)
    return _sights[connection]


def _read_sight(connection: Connection, ledger: Ledger | None) -> Sight:
    try:
        rows = connection.read_rows(statement("schema/privileges"), {}, ledger)
        ours = (*ANY_DATABASE, connection.read(statement("schema/database_name"), ledger)["name"].lower())
    except SteinerDBError as error:
        if not neo4j_code(error).startswith(("Neo.ClientError.Statement", FORBIDDEN)):
            raise
        return FULL_SIGHT  # the server has no roles, or does not tell of them
    rows = [row for row in rows if row["graph"].lower() in ours]
    return Sight(*(tuple(row for row in rows if row["access"] == access) for access in ("GRANTED", "DENIED")))


def neo4j_code(error: BaseException | None) -> str:
    """The server's own code for what caused an error, if it gave one."""
    while isinstance(error, SteinerDBError):
        error = error.__cause__
    return getattr(error, "code", None) or ""


def is_denied(error: SteinerDBError) -> bool:
    return neo4j_code(error) == FORBIDDEN


@contextmanager
def needing(right: str, to: str) -> Iterator[None]:
    """Within it, a refusal names the right that the login lacks."""
    try:
        yield
    except SteinerDBError as error:
        if not is_denied(error):
            raise
        remedy = f"Ask for the right {right}, or use a login that has it."
        raise SteinerDBError(error.code, f"This login may not {to}. {remedy} {error}") from error
