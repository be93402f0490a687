"""A build on a Dask cluster whose workers die."""

from functools import partial

import pytest
from distributed import LocalCluster
from memos import refresh_without_memo
from oracle import grid, named
from refusals import error_of

from steinerdb.index.workers import workers_at

EDGES = named(grid(12, 12))
TEXTS = {str(node): "inn" for node in range(100)}


@pytest.fixture
def cluster(monkeypatch):
    """Its workers are threads of this process, which spares their start."""
    monkeypatch.setattr("steinerdb.index.cluster.PATIENCE_SECONDS", 1)
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=3, threads_per_worker=1, silence_logs=50, **options) as running:
        yield running


def lose(cluster, workers):
    """Without the farewell in which a worker would hand over its data."""
    for address in workers:
        cluster.sync(cluster.scheduler.remove_worker, address, stimulus_id="lost")


def before_task(monkeypatch, cluster, name, act):
    """Call `act` once, when the data of the task `name` has been sent and the task has not."""
    submit, due = type(client := cluster.get_client()).submit, [act]

    def late(client, task, *arguments, **options):
        inner = task.args[-1] if isinstance(task, partial) else task  # one that reaches the database has a ticket
        if inner.__name__ == name and due:
            due.pop()(arguments[0])
        return submit(client, task, *arguments, **options)

    monkeypatch.setattr(type(client), "submit", late)
    client.close()


@pytest.mark.parametrize("task", ["_grown", "_write_lists"])
def test_the_loss_of_the_worker_that_holds_the_graph_changes_nothing(load, cluster, monkeypatch, task):
    graph = load(EDGES, TEXTS)

    def lose_holders(held):
        lose(cluster, [worker.address for worker in list(cluster.scheduler.tasks[held.key].who_has)][:2])

    before_task(monkeypatch, cluster, task, lose_holders)
    graph.index.build(scheduler=cluster.scheduler_address)
    assert len(cluster.scheduler.workers) < 3
    assert refresh_without_memo(graph).written == {"nodes": 0, "keywords": 0}


@pytest.mark.parametrize(("lost", "told"), [("workers", "lost all its workers"), ("scheduler", "no longer answers")])
def test_the_loss_of_the_cluster_is_an_error_and_leaves_the_old_index(shared, cluster, monkeypatch, lost, told):
    graph = shared(EDGES, TEXTS, index=True, unverified=True)
    before = graph.index.status(), graph.nearest("143", "inn", method="pivot").matches
    acts = {"workers": lambda _: lose(cluster, list(cluster.scheduler.workers)), "scheduler": lambda _: cluster.close()}
    before_task(monkeypatch, cluster, "_write_lists", acts[lost])
    error = error_of(graph.index.build, seed=1, scheduler=cluster.scheduler_address)
    assert (error.code, told in str(error)) == ("server_unreachable", True)
    assert (graph.index.status(), graph.nearest("143", "inn", method="pivot").matches) == before


def test_a_task_that_always_fails_is_not_tried_for_ever(cluster):
    def fill_the_disk(shared, item):
        raise OSError("No space left")

    with workers_at(cluster.scheduler_address) as workers:
        error = error_of(list, workers.map(fill_the_disk, [0], [1]))
    assert (error.code, "No space left" in str(error)) == ("server_error", True)
