"""Logins with limited roles. Community has none, so this treats their statements as Enterprise is documented to."""

import re
from contextlib import ExitStack
from dataclasses import dataclass, field

import neo4j
import pytest
from interception import intercept, refusal

from steinerdb import SteinerDB

COLUMNS = "access", "action", "resource", "graph", "segment"


@dataclass
class Role:
    may_not: str = "^$"  # a pattern of the statements that are forbidden
    privileges: list | None = None  # None: the server does not tell
    is_blind: bool = False  # full-text indexes give it nothing
    ran: list = field(default_factory=list)

    def run(self, run, text, parameters):
        """An IF EXISTS or IF NOT EXISTS that has nothing to do needs no right."""
        if re.search(self.may_not, text) and not self._has_nothing_to_do(run, text):
            raise refusal("Security.Forbidden", "Not allowed.")
        self.ran.append(text)
        if text.startswith("SHOW USER PRIVILEGES") and self.privileges is not None:
            text = f"UNWIND $rows AS row RETURN {', '.join(f'row[{i}] AS {name}' for i, name in enumerate(COLUMNS))}"
            parameters = {"rows": list(map(list, self.privileges))}
        if self.is_blind:
            text = re.sub(r"(queryNodes\(\$index, )[^,)]+", r"\1'nothing'", text)
        return run(text, parameters)

    def _has_nothing_to_do(self, run, text):
        if not (schema := re.match(r"(CREATE|DROP) .*?INDEX `(.*?)`", text)):
            return False
        exists = bool(list(run("SHOW INDEXES WHERE name = $name", name=schema[2])))
        return exists == (schema[1] == "CREATE")


@pytest.fixture(name="login")
def login_fixture(server, monkeypatch):
    """login(role) is the same database, as that role has it."""
    with ExitStack() as drivers:

        def log_in(role):
            driver = drivers.enter_context(neo4j.GraphDatabase.driver(server.uri, auth=("neo4j", server.password)))
            intercept(monkeypatch, driver, role.run)
            return SteinerDB.open(driver, database="neo4j")

        yield log_in
