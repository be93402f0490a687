"""What a procedure works with: a local server that holds nothing of the user's, and the data sets on it."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from steinerdb.database import SteinerDB
from steinerdb.datasets.catalog import dataset
from steinerdb.datasets.fetching import fetch
from steinerdb.datasets.folders import EDGES, NODES, made_datasets
from steinerdb.errors import SteinerDBError
from steinerdb.progress import Progress, silent
from steinerdb.server.local import LocalServer

FOLDER = "lab"  # in the user's home
DIGEST_LENGTH = 6  # enough to tell two copies of a data set apart


@dataclass(frozen=True)
class Lab:
    home: Path  # of its server
    users_home: Path  # which has the data sets
    progress: Progress = silent
    is_small: bool = False  # its times mean nothing, so a procedure may save on processes and on warming up

    @property
    def open(self) -> Callable[..., SteinerDB]:
        """It gives a client with no buffer, unless it is told `buffer_mb`. It pickles."""
        return partial(SteinerDB.local, self.home, buffer_mb=0)

    def command(self, *words: object) -> list[str]:
        """The words that run `steinerdb` on this server, under `environment`."""
        return [sys.executable, "-m", "steinerdb", *map(str, words)]

    @property
    def environment(self) -> dict[str, str]:
        """With nothing that would lead a command to another server, or through the resident process."""
        kept = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        return kept | {"STEINERDB_HOME": str(self.home), "STEINERDB_RESIDENT": "0"}

    def has(self, name: str) -> bool:
        return name in made_datasets(self.users_home)

    def folder(self, name: str) -> Path:
        """Of a data set, which is fetched if need be."""
        return fetch(name, self.users_home, progress=self.progress)

    def graph(self, name: str) -> str:
        """The name of a graph that has this data set, and its default index, `current`. It stays: never change it."""
        with self.open() as db:
            if (graph := f"{name}-{self._digest(name)}") not in db.graphs():
                edges, nodes = tables_in(self.folder(name))
                db.load(edges, nodes=nodes, graph=graph, replace=True, progress=self.progress)
                db.define(graph, taxonomy=dataset(name).taxonomy)
            index = db.graph(graph).index
            if (state := index.status().state) == "none":
                index.build(progress=self.progress)
            elif state != "current":  # as after any commit
                index.refresh(progress=self.progress)
        return graph

    def _digest(self, name: str) -> str:
        digest = hashlib.sha256()
        for table in filter(None, tables_in(self.folder(name))):
            digest.update(table.read_bytes())
        return digest.hexdigest()[:DIGEST_LENGTH]


def tables_in(folder: Path) -> tuple[Path, Path | None]:
    """The edges of a data set, and its nodes if it lists them."""
    nodes = folder / NODES
    return folder / EDGES, nodes if nodes.exists() else None


@contextmanager
def opened_lab(users_home: Path, progress: Progress, is_small: bool) -> Iterator[Lab]:
    """Its server is stopped afterwards, unless it was running before."""
    server = LocalServer(users_home / FOLDER)
    with _alone_in(server.home):
        was_running = server.status() is not None
        try:
            yield Lab(server.home, users_home, progress, is_small)
        finally:
            if not was_running:
                server.stop()


@contextmanager
def _alone_in(home: Path) -> Iterator[None]:
    """Another experiment's commits would end the proof that an index is current, and so lower the bounds."""
    lock = FileLock(home / "experiment.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        problem = f"Another experiment is running in {home}. Wait for it to end, or give another --home."
        raise SteinerDBError("graph_busy", problem) from None
    except OSError as error:
        problem = f"Cannot run an experiment in {home}: {error}. Choose another --home."
        raise SteinerDBError("server_failed", problem) from error
    try:
        yield
    finally:
        lock.release()
