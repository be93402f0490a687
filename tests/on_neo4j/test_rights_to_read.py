"""Logins that may read only a part of the database."""

import re

from oracle import grid, named
from refusals import error_of
from roles import Role, login_fixture  # noqa: F401 (a fixture)

EDGES = named(grid(8, 8))
TEXTS = {str(node): "inn" for node in range(9, 64)}
READER = [("GRANTED", "match", "all_properties", "*", f"{kind}(*)") for kind in ("NODE", "RELATIONSHIP")]
ONLY_G = [("GRANTED", "match", "all_properties", "neo4j", segment) for segment in ("NODE(g)", "RELATIONSHIP(*)")]
COUNT_STORE = r"COUNT \{ \((:\S+)?\)"


def test_what_a_full_text_index_hides_from_a_login_is_found_by_a_scan(shared, login, monkeypatch):
    ours = shared(EDGES, TEXTS, index=True, frozen=True)
    absent = ours.nearest("0", "absent")
    assert (absent.matches, [warning for warning in absent.warnings if "scanning" in warning]) == ((), [])
    denied = ("DENIED", "read", "property(keywords)", "HOME", "NODE(Secret)")
    elsewhere = [(*denied[:3], "other", denied[4]), (*denied[:2], "property(salary)", *denied[3:])]
    assert login(Role(privileges=READER + elsewhere)).graph("g").nearest("0", "inn").warnings == ()
    expected = ours.nearest("0", "inn").matches
    roles = Role(is_blind=True), Role(privileges=[*READER, denied]), Role(may_not="queryNodes")
    for role in roles:
        graph = login(role).graph("g")
        answer = graph.nearest("0", "inn")
        assert answer.matches == expected
        assert ["right to read each text" in warning for warning in answer.warnings] == [True]
        assert graph.connect(["0"], keywords=["inn"]).trees
        assert graph.find("inn")
    monkeypatch.setattr("steinerdb.store.neo4j.scan_limit.LARGEST_SCAN", 10)
    for role in roles:  # anew, since a buffer that holds the carriers needs no scan
        error = error_of(login(role).graph("g").nearest, "0", "inn")
        assert (error.code, "right to read each text" in str(error)) == ("scan_refused", True)


def test_a_login_with_traversal_limits_counts_nothing(shared, login, monkeypatch):
    ours = shared(EDGES, TEXTS, index=True, frozen=True)
    exact = ours.distance("0", "63", method="exact").distance
    states = {
        "current": [READER, [*READER, ("DENIED", "match", "property(salary)", "*", "NODE(*)")]],
        "unverified": [ONLY_G],
        "stale": [
            [*READER, ("DENIED", "traverse", "graph", "neo4j", "NODE(Secret)")],
            [*READER, ("DENIED", "match", "all_properties", "*", "RELATIONSHIP(OWES)")],
            [READER[1], ("GRANTED", "match", "all_properties", "*", "NODE(n:g WHERE n.public = true)")],
        ],
    }
    for state, privileges in ((state, one) for state, several in states.items() for one in several):
        graph = login(role := Role(privileges=privileges)).graph("g")
        answer = graph.distance("0", "63", method="exact")
        assert (answer.distance, answer.index) == (exact, state)
        assert any("may not see all" in warning for warning in answer.warnings) == (state == "stale")
        assert graph.nearest("0", "inn").matches
        assert "did you mean '63'" in str(error_of(graph.connect, ["63x"]))
        assert any(re.search(COUNT_STORE, text) for text in role.ran) == (state == "current")
        assert sum("PRIVILEGES" in text for text in role.ran) == 1
        assert graph.show().nodes == 64
    monkeypatch.setattr("steinerdb.store.neo4j.scan_limit.LARGEST_SCAN", 10)
    assert "at least 11 nodes" in str(error_of(graph.connect, ["g:keywords=inn"]))
    assert graph.connect(["63"]).status == "optimal"
