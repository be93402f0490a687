"""The shape of the source, and what a command loads."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import steinerdb
from steinerdb import tuning

ROOT = Path(__file__).parents[2]


def test_every_query_is_used_and_every_tuned_number_too():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "steinerdb").rglob("*.py"))
    queries = {f"{file.parent.name}/{file.stem}" for file in (ROOT / "cypher").rglob("*.cypher")}
    assert {name for name in queries if not name.startswith("scripts/")} <= set(re.findall(r'"(\w+/\w+)"', source))
    assert set(filter(str.isupper, vars(tuning))) == set(re.findall(r"tuning\.([A-Z_]+)", source))


@pytest.mark.parametrize(
    ("words", "unneeded"),
    [
        (["--help"], {"neo4j", "networkx", "numba", "numpy", "pandas"}),
        (["solve", "problem.gr"], {"neo4j", "networkx", "pandas"}),
    ],
)
def test_a_command_loads_nothing_that_it_does_not_need(tmp_path, words, unneeded):
    (tmp_path / "problem.gr").write_text("SECTION Graph\nE 1 2 5\nEND\nSECTION Terminals\nT 1\nT 2\nEND\nEOF\n")
    code = "import atexit, sys, steinerdb.cli; atexit.register(lambda: print(*sys.modules)); steinerdb.cli.main()"
    printed = subprocess.check_output([sys.executable, "-c", code, *words], cwd=tmp_path, text=True)
    loaded = set(printed.splitlines()[-1].split())
    assert "steinerdb.cli" in loaded
    assert not unneeded & loaded


def test_the_public_names_exist():
    assert all(getattr(steinerdb, name).__name__ == name for name in steinerdb.__all__)


def test_the_compose_file_keeps_to_loopback_and_has_no_password():
    services = yaml.safe_load((ROOT / "docker/compose.yaml").read_text("utf-8"))["services"]
    assert [port.partition(":")[0] for one in services.values() for port in one.get("ports", ())] == ["127.0.0.1"] * 2
    for name, variable in [("neo4j", "NEO4J_AUTH"), ("steinerdb", "NEO4J_PASSWORD")]:
        assert "${NEO4J_PASSWORD:?" in services[name]["environment"][variable]
    copied = re.findall(r"^COPY (.*) \S+$", (ROOT / "docker/Dockerfile").read_text("utf-8"), re.MULTILINE)
    assert [(ROOT / name).exists() for line in copied for name in line.split()] == [True] * 5
