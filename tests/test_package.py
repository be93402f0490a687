"""The wheel, and the shape of the source."""

import ast
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import steinerdb

ROOT = Path(__file__).parents[1]
# A module may import from its own layer, and from those after it.
LAYERS = [
    *(
        "__main__",
        "cli",
        "__init__",
        "graphrag",
        "bench",
        "database",
        "logins",
        "graph",
        "graph_index",
        "offline",
        "verbs",
        "steiner",
        "distance",
        "nearest",
        "solver",
        "search",
        "index",
        "store",
        "server",
    ),
    *(
        "formats.graph_data",
        *(f"formats.reading.{name}" for name in ("sources", "sheet", "binary", "delimited", "graphml", "ntriples")),
        *(f"formats.reading.{name}" for name in ("objects", "rows", "headerless", "numbers", "values", "headers")),
        "formats.table",
        "results",
        "formats",
        "kernels",
        "words",
        "definition",
        "meter",
        "progress",
    ),
    *("arrays", "errors"),
]


@pytest.mark.local
def test_the_demo_runs_from_the_wheel_alone(db, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        carried = set(wheel.namelist())
        wheel.extractall(tmp_path / "site")
    assert {f"steinerdb/{query.relative_to(ROOT)}" for query in (ROOT / "cypher").rglob("*.cypher")} <= carried
    assert not [name for name in carried if name.endswith((".jar", ".nbi"))]
    code = "import steinerdb.cli, steinerdb.store.statements as s; print(s.FOLDER); steinerdb.cli.main()"
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    out = subprocess.check_output([sys.executable, "-c", code, "demo"], cwd=tmp_path, env=env, text=True)
    assert out.startswith(str(tmp_path / "site"))
    assert "Ada Lovelace" in out


def layer(module):
    return next(place for place, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def test_imports_point_one_way():
    for file in (ROOT / "steinerdb").rglob("*.py"):
        own = layer(".".join(file.relative_to(ROOT / "steinerdb").with_suffix("").parts))
        for node in ast.parse(file.read_text("utf-8")).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("steinerdb."):
                assert layer(node.module.removeprefix("steinerdb.")) >= own, f"{file} imports {node.module}"


def test_every_query_is_used():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "steinerdb").rglob("*.py"))
    assert {query.stem for query in (ROOT / "cypher").glob("*.cypher")} <= set(re.findall(r'"(\w+)"', source))


def test_the_public_names_exist():
    assert all(getattr(steinerdb, name).__name__ == name for name in steinerdb.__all__)
