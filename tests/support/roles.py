"""Logins with limited roles. Community has none, so this treats their statements as Enterprise is documented to."""

import re
from dataclasses import dataclass, field

import neo4j
import pytest
from neo4j.exceptions import Neo4jError

from steinerdb import SteinerDB

COLUMNS = "access", "action", "resource", "graph", "segment"


@dataclass
class Role:
    may_not: str = "^$"  # a pattern of the statements that are forbidden
    privileges: list | None = None  # None: the server does not tell
    is_blind: bool = False  # full-text indexes give it nothing
    ran: list = field(default_factory=list)

    def run(self, run, session, text, parameters):
        """An IF EXISTS or IF NOT EXISTS that has nothing to do needs no right."""
        if re.search(self.may_not, text) and not self._has_nothing_to_do(run, session, text):
            raise Neo4jError._hydrate_neo4j(code="Neo.ClientError.Security.Forbidden", message="Not allowed.")
        self.ran.append(text)
        if text.startswith("SHOW USER PRIVILEGES") and self.privileges is not None:
            text = f"UNWIND $rows AS row RETURN {', '.join(f'row[{i}] AS {name}' for i, name in enumerate(COLUMNS))}"
            parameters = {"rows": list(map(list, self.privileges))}
        if self.is_blind:
            text = re.sub(r"(queryNodes\(\$index, )[^,)]+", r"\1'nothing'", text)
        return run(session, text, parameters)

    def _has_nothing_to_do(self, run, session, text):
        if not (schema := re.match(r"(CREATE|DROP) .*?INDEX `(.*?)`", text)):
            return False
        exists = bool(list(run(session, "SHOW INDEXES WHERE name = $name", name=schema[2])))
        return exists == (schema[1] == "CREATE")


@pytest.fixture(name="login")
def login_fixture(server, monkeypatch):
    """login(role) is the same database, as that role has it."""
    roles, run, session = {}, neo4j.Session.run, neo4j.Driver.session

    def marked(driver, **options):
        made = session(driver, **options)
        made.role = roles.get(driver)
        return made

    def as_role(session, query, parameters=None, **more):
        parameters = (parameters or {}) | more
        return (
            session.role.run(run, session, str(query), parameters) if session.role else run(session, query, parameters)
        )

    def log_in(role):
        roles[driver := neo4j.GraphDatabase.driver(server.uri, auth=("neo4j", server.password))] = role
        return SteinerDB.open(driver, database="neo4j")

    monkeypatch.setattr(neo4j.Driver, "session", marked)
    monkeypatch.setattr(neo4j.Session, "run", as_role)
    yield log_in
    for driver in roles:
        driver.close()
