"""Dask workers that read and write the database themselves."""

import pytest
from distributed import LocalCluster
from interception import intercept
from oracle import grid, named
from refusals import error_of

from steinerdb import SteinerDB
from steinerdb.store.neo4j.tickets import Ticket

EDGES = named(grid(8, 8))
TEXTS = {str(node): "inn" for node in range(50)}
BULK = {"ids", "rows", "shards", "stretches"}  # the parameters of statements that carry the graph or the index


@pytest.fixture(scope="module")
def scheduler():
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as cluster:
        yield cluster.scheduler_address


def build_on(scheduler, db, monkeypatch):
    """Its steps, and whether bulk passed through this client before the last comparison."""
    steps, seen = [], set()

    def noting(run, text, parameters):
        if "Clearing up" not in steps:
            seen.update(BULK & parameters.keys())
        return run(text, parameters)

    with monkeypatch.context() as patch:
        intercept(patch, db._connection.driver, noting)
        built = db.graph("g").index.build(scheduler=scheduler, progress=lambda step, *_: steps.append(step))
    assert (built.state, built.written) == ("current", {"nodes": 64, "keywords": 1})
    assert db.graph("g").nearest("63", "inn", method="pivot").index == "current"
    return " ".join(steps), seen


def test_the_graph_and_the_index_do_not_pass_through_the_commands_connection(db, load, scheduler, monkeypatch):
    load(EDGES, TEXTS)
    assert build_on(scheduler, db, monkeypatch)[1] == set()


@pytest.mark.parametrize("cause", ["a driver that was passed in", "a refused login"])
def test_the_command_reads_and_writes_for_workers_that_cannot(db, load, plain, scheduler, monkeypatch, cause):
    load(EDGES, TEXTS)
    plain._connection.login = (plain._connection.address, ("nobody", "not a password"))
    client = plain if cause == "a refused login" else SteinerDB.open(plain._connection.driver)
    steps, seen = build_on(scheduler, client, monkeypatch)
    assert ("not every worker can reach" in steps, seen) == (True, BULK)


def test_a_worker_cannot_write_once_its_job_has_ended(db, load, server):
    store = load(EDGES)._store
    with store.leased("index build") as leased:
        ticket = Ticket.like(leased.cursor(store.entry))
        assert ticket.is_valid()
    with ticket.cursor() as cursor:
        assert error_of(cursor.connection.write_idempotent, "CREATE (:Late)").code == "graph_busy"
    assert (ticket.is_valid(), server.password in repr(ticket)) == (False, False)
