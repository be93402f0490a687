"""The docs say what the product does."""

import inspect
import re
import runpy
from dataclasses import fields
from pathlib import Path

import pytest
import typer

from steinerdb import Graph
from steinerdb.cli import app
from steinerdb.query.batch import VERBS

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text("utf-8")
DOCS = README + "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))


def commands(group, prefix="steinerdb"):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix} {name}")
        else:
            yield f"{prefix} {name}", command


COMMANDS = dict(commands(typer.main.get_command(app)))


def test_every_command_has_an_example_in_its_help_and_in_the_docs():
    for name, command in COMMANDS.items():
        assert name in command.help.partition("Example:")[2]
        assert name in DOCS


def test_the_reference_is_that_of_the_code():
    assert (ROOT / "docs/reference.md").read_text("utf-8") == runpy.run_path(ROOT / "docs/reference.py")["page"](), (
        "Run `make reference`."
    )


@pytest.mark.parametrize("verb", VERBS)
def test_every_request_field_is_a_flag_an_argument_and_documented(verb):
    flags = {flag for option in COMMANDS[f"steinerdb {verb}"].params for flag in option.opts}
    for field in fields(VERBS[verb][0]):
        assert f"| `{field.name}` |" in DOCS
        assert inspect.signature(getattr(Graph, verb)).parameters[field.name].default in (field.default, inspect._empty)
        assert {field.name, "--" + field.name.replace("_", "-")} & flags


def test_every_link_and_every_path_of_the_walk_through_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "docs/development.md").read_text("utf-8"))
    bases = [ROOT, ROOT / "steinerdb", ROOT / "tests", ROOT / "cypher"]
    assert [path for path in paths if not any((base / path).exists() for base in bases)] == []


def test_every_error_code_is_documented():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "steinerdb").rglob("*.py"))
    codes = set(re.findall(r'SteinerDBError\(\s*"(\w+)"', source))
    assert len(codes) > 20
    assert [code for code in codes if f"`{code}`" not in DOCS] == []
