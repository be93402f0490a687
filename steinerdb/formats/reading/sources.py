"""Which reader a source goes to. A file is known by its content, whatever its name."""

import io
import os
import re
import zipfile
import zlib
from typing import Any, Protocol

import pandas as pd

from steinerdb.errors import SteinerDBError
from steinerdb.formats.reading.binary import read_parquet, read_workbook
from steinerdb.formats.reading.delimited import read_delimited
from steinerdb.formats.reading.graphml import read_graphml
from steinerdb.formats.reading.headers import EDGE_ROLES, Wanted
from steinerdb.formats.reading.list_layout import with_list_roles
from steinerdb.formats.reading.ntriples import TRIPLE, read_ntriples
from steinerdb.formats.reading.objects import ATTRIBUTED_EDGE, read_attributed_edges, read_frame, read_networkx
from steinerdb.formats.reading.table import Table
from steinerdb.formats.text import decoded, file_fault, read_bytes
from steinerdb.progress import Progress

PARQUET = b"PAR1\x15"
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)")
# These would otherwise pass for edge lists.
FOREIGN = {
    "Matrix Market": r"%%MatrixMarket",
    "Pajek": r"(?i)\*(vertices|network)\b",
    "Turtle": r"@(prefix|base)\s|PREFIX \w*:",
    "JSON": r'(\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[',
    "GML": r"(Creator .*\s+)?(Version .*\s+)?graph\s*\[",
    "DOT": r"(strict )?(di)?graph\b[^\n,;]*\{",
    "SteinLib": r"(?i)33D32945|SECTION (Graph|Comment)",
}


class NetworkXGraph(Protocol):
    def is_multigraph(self) -> bool: ...


Source = str | os.PathLike[str] | pd.DataFrame | NetworkXGraph


def read_source(source: Any, wanted: Wanted, encoding: str | None, progress: Progress) -> tuple[Table, Table | None]:
    """The wanted table. A source that holds a whole graph gives its nodes too."""
    if isinstance(source, pd.DataFrame):
        name = "the edges DataFrame" if wanted.roles == EDGE_ROLES else "the nodes DataFrame"
        return read_frame(name, source, wanted), None
    if isinstance(source, str | os.PathLike):
        table, nodes = _read_file(str(os.fspath(source)), wanted, encoding, progress)
    elif hasattr(source, "is_multigraph"):
        table, nodes = read_networkx(source)
    else:
        problem = f"Cannot load a {type(source).__name__}. Pass a path, a pandas DataFrame or a NetworkX graph."
        raise SteinerDBError("invalid_request", problem)
    return (nodes, None) if nodes and wanted.roles != EDGE_ROLES else (table, nodes)


def read_list(file: str, content: bytes, wanted: Wanted) -> Table:
    """A table that a request names. It is never a graph, so its text may begin with anything."""
    content = _unzipped(file, content)
    if content.startswith(PARQUET):
        return with_list_roles(read_parquet(file, content), wanted)
    if content.startswith(WORKBOOKS):
        return read_workbook(file, content, wanted)
    text, warnings = decoded(content, file)
    table = read_delimited(file, text, wanted)
    table.warnings.extend(warnings)
    return table


def _read_file(file: str, wanted: Wanted, encoding: str | None, progress: Progress) -> tuple[Table, Table | None]:
    content = _unzipped(file, read_bytes(file))
    if len(content) > 2**20:
        progress(f"Reading {file}", 0, 0)
    if content.startswith(PARQUET):
        return read_parquet(file, content), None
    if content.startswith(WORKBOOKS):
        return read_workbook(file, content, wanted), None
    if re.match(rb"<\?xml[^>]*encoding=.(?!utf)", content, re.IGNORECASE):
        return read_graphml(file, content)
    text, warnings = decoded(content, file, encoding)
    del content
    table, nodes = _read_text(file, text, wanted)
    table.warnings.extend(warnings)
    return table, nodes


def _read_text(file: str, text: str, wanted: Wanted) -> tuple[Table, Table | None]:
    top = text[:100_000].lstrip()
    if XML.match(top):
        return read_graphml(file, re.sub(r"\A(\s+)(<\?xml.*?\?>)", r"\2\1", text))
    first = next((line for line in top.splitlines() if line.strip() and not line.startswith("#")), "")
    for name, opening in FOREIGN.items():
        if re.match(opening, top) or re.match(opening, first):
            raise file_fault(file, None, f"is {name}, which `load` does not read. Export it as CSV or GraphML.")
    if TRIPLE.fullmatch(first) or file.endswith(".nt"):
        return read_ntriples(file, text)
    if ATTRIBUTED_EDGE.fullmatch(first):
        return read_attributed_edges(file, text), None
    return read_delimited(file, text, wanted), None


def _unzipped(file: str, content: bytes) -> bytes:
    """The one file in a zip archive. A workbook is an archive too, and stays whole."""
    if not content.startswith(b"PK\x03\x04"):
        return content
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
            if {"[Content_Types].xml", "mimetype"}.intersection(names):
                return content
            if len(names) == 1:
                return archive.read(names[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise file_fault(file, None, f"cannot be read ({error}). Check the file.") from error
    raise file_fault(file, None, f"is an archive of {len(names)} files. Unpack it, and name the one to load.")
