"""What the indexer remembers of an index in the user's home, so that a refresh need read only what has changed.

It is a cache. Without it a refresh reads the whole graph and the whole index.
"""

import hashlib
import json
import logging
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self
from zipfile import BadZipFile

import numpy as np

from steinerdb.arrays import Small, table
from steinerdb.definition import Definition
from steinerdb.index.layout import MEMO_NAME_BYTES, Header
from steinerdb.index.replica import ARRAYS, Replica
from steinerdb.kernels.digests import Digests
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.proofs import folder_of

log = logging.getLogger(__name__)

FORMAT = 1
FILE, UNFINISHED = "memo.npz", "memo.part"
OWNER_ONLY = 0o700  # it has the graph's links and words


@dataclass(frozen=True, slots=True)
class Memo:
    subject: dict[str, Any]  # which revision it is of, under which definition
    replica: Replica
    parents: Small  # for each round and node, as places in the replica's ids
    digests: Digests  # of each node's stored values

    @classmethod
    def of(cls, header: Header, definition: Definition, replica: Replica, parents: Small, digests: Digests) -> Self:
        return cls(_subject(header, definition), replica, parents, digests)

    @classmethod
    def recalled(cls, cursor: Cursor, header: Header, held: Self | None = None) -> Self | None:
        """One that fits the index as it is stored now: `held`, or else the home's."""
        if header.mending or not header.memo:
            return None
        subject = _subject(header, cursor.definition)
        if held and held.subject == subject:
            return held
        try:
            return cls._load(folder_of(cursor.connection, header.memo) / FILE, subject, header.rounds)
        except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
            log.info("The home has no memo of the index: %s", error)
            return None

    def save(self, cursor: Cursor, name: str) -> None:
        """The caller has the lease."""
        folder = folder_of(cursor.connection, name)
        arrays: dict[str, Any] = {field: getattr(self.replica, field) for field in ARRAYS}
        arrays |= {f"parents{number}": row for number, row in enumerate(self.parents)}
        texts = {"subject": self.subject, "keywords": self.replica.keywords}
        arrays |= {field: np.frombuffer(json.dumps(text).encode(), np.uint8) for field, text in texts.items()}
        folder.mkdir(OWNER_ONLY, parents=True, exist_ok=True)
        try:
            with (folder / UNFINISHED).open("wb") as file:
                np.savez(file, digests=self.digests, **arrays)
            (folder / UNFINISHED).replace(folder / FILE)
        finally:
            (folder / UNFINISHED).unlink(missing_ok=True)

    @classmethod
    def _load(cls, path: Path, subject: dict[str, Any], rounds: int) -> Self | None:
        with np.load(path) as file:
            if json.loads(file["subject"].tobytes()) != subject:
                return None
            replica = Replica(**{name: file[name] for name in ARRAYS}, keywords=json.loads(file["keywords"].tobytes()))
            parents = table((rounds, len(replica.ids)), np.int32)
            for number in range(rounds):
                parents[number] = file[f"parents{number}"]
            return cls(subject, replica, parents, file["digests"])


def memo_name(cursor: Cursor, graph: str) -> str:
    """The same for every build of a graph, by whatever address its database is reached."""
    database = cursor.read("schema/database_name")["id"]
    return hashlib.blake2b(json.dumps([database, graph]).encode(), digest_size=MEMO_NAME_BYTES).hexdigest()


def forget(cursor: Cursor, name: str) -> None:
    shutil.rmtree(folder_of(cursor.connection, name), ignore_errors=True)


def _subject(header: Header, definition: Definition) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "revision": header.revision,
        "shape": definition.shape,
        "text": definition.text_properties,
    }
