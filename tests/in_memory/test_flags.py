"""What the command line makes of its words and files, and what it shows."""

import gzip
import json
import shlex
from dataclasses import replace

import pytest
from answers import APART, FOREST, SKIPPING, edge, node, tree

from steinerdb.cli.display import show
from steinerdb.cli.list_files import with_files_read
from steinerdb.errors import Unresolved
from steinerdb.results import Part

AMOUNT = {"type": "PAID", "property": "amount", "op": ">=", "value": 1000}


@pytest.fixture
def asked(cli, monkeypatch, tmp_path):
    """The fields that a command line would send, or its complaint."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("steinerdb.cli.ask._ask", lambda _, fields, *__: print(json.dumps(with_files_read(fields))))

    def ask(line, stdin=""):
        run = cli(*shlex.split(line), stdin=stdin)
        return (run.status, run.err) if run.status else json.loads(run.out)

    return ask


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        ("connect a --direction out", "direction", "out"),
        ("connect a --direction PAID=out --direction A=B=in", "direction", {"PAID": "out", "A=B": "in"}),
        ("connect --root Account:number=3", "root", "Account:number=3"),
        ("distance a b --type-costs USES=0.2 --type-cost PAID=1e1", "type_costs", {"USES": 0.2, "PAID": 10}),
        (
            """nearest a b --param n=1 --param 's="x=y"' --parameters l=[1]""",
            "parameters",
            {"n": 1, "s": "x=y", "l": [1]},
        ),
        ("collect EGFR=9.5 Account:number=3=2 007=0", "prizes", {"EGFR": 9.5, "Account:number=3": 2, "007": 0}),
        (f"connect a --where '{json.dumps(AMOUNT)}' --where '{json.dumps([AMOUNT] * 2)}'", "where", [AMOUNT] * 3),
        ("connect a --where '[PAID].amount >= 1000' --where '[:PAID].amount>=1000'", "where", [AMOUNT] * 2),
    ],
)
def test_mappings_and_conditions_have_flags(asked, line, field, value):
    assert asked(line)[field] == value


@pytest.mark.parametrize(
    ("short", "label", "name", "op", "value"),
    [
        (':Account.country = "NL"', "Account", "country", "=", "NL"),
        (':`a.b`.`c d` <> "x >= y and :z"', "a.b", "c d", "<>", "x >= y and :z"),
        (':Account.country IN ["NL", "BE"]', "Account", "country", "in", ["NL", "BE"]),
        (":Account.tier not in [1]", "Account", "tier", "not in", [1]),
        (':Account.iban starts with "NL"', "Account", "iban", "starts with", "NL"),
        (":Account.balance<-5", "Account", "balance", "<", -5),
        (":Account.flagged = true", "Account", "flagged", "=", True),
    ],
)
def test_the_short_form_of_a_condition(asked, short, label, name, op, value):
    [condition] = asked(f"connect a --where {shlex.quote(short)}")["where"]
    assert condition == {"label": label, "property": name, "op": op, "value": value}


@pytest.mark.parametrize(
    ("line", "mention"),
    [
        ("connect a --direction out --direction PAID=in", "--direction: 'out' holds for all"),
        ("connect a --type-cost USES", "'USES' should look like NAME=VALUE"),
        ("collect EGFR", "NAME=PRIZE: 'EGFR' should look like"),
        ("collect EGFR=9,5", "'9,5', given for 'EGFR', is not a number"),
        ("collect EGFR=1 EGFR=2", "'EGFR' is given twice"),
        ("collect", "--prizes FILE"),
        ("connect a --param city=Oslo", """as in 'city="Oslo"'"""),
        ("connect a --where '[PAID].date >= 2024-01-31'", """as in '[PAID].date >= "2024-01-31"'"""),
        ("""connect a --where ":Account.country = 'NL'" """, """as in ':Account.country = "NL"'"""),
        ("connect a --where 'amount >= 1000'", "'[PAID].amount >= 1000' for a type"),
        ("""connect a --where ':A.x = "u" AND [B].y < 2'""", "Repeat the flag"),
        ("connect a --where '{type: 1}'", "not JSON"),
    ],
)
def test_a_misspelt_value_is_a_usage_error_with_its_remedy(asked, line, mention):
    status, complaint = asked(line)
    assert status == 2
    assert mention in complaint


def test_files_and_standard_input_add_to_the_arguments(asked, tmp_path):
    (tmp_path / "names").write_text("b\nc\n")
    (tmp_path / "prizes").write_text("gene,score\nNA,2\n")
    assert asked("connect a --terminals-file names --terminals-file -", "d")["terminals"] == ["a", "b", "c", "d"]
    fields = asked("collect x=1 --prizes prizes --prizes - --terminals-file names", gzip.compress(b"007\t3\n"))
    assert (fields["prizes"], fields["terminals"]) == ({"x": 1, "NA": 2, "007": 3}, ["b", "c"])
    assert "prizes, line 2: 'NA' has a prize already" in asked("collect NA=1 --prizes prizes")[1]
    assert "standard input, line 1" in asked("collect --prizes -", "a,-1")[1]
    assert "only once" in asked("collect --prizes - --terminals-file -", "a,1")[1]


def test_a_fault_in_a_file_is_json_if_that_was_asked_for(cli, tmp_path):
    run = cli("collect", "--prizes", tmp_path / "absent.csv", "--json")
    assert (run.status, json.loads(run.out)["code"]) == (1, "invalid_file")


def test_terminals_that_fall_apart_show_their_trees(capsys):
    keys = [f"g{place}" for place in range(97)]
    large = tree(map(node, keys), [edge("g0", key) for key in keys[1:]], keys)
    parts = tuple(Part(one.terminals, one) for one in [large, *(tree([node(key)], [], [key]) for key in "xyz")])
    show(replace(APART, parts=parts))
    out, err = capsys.readouterr()
    assert out.startswith(
        f"Part 1, cost 96\n{large.to_text()}\n\n3 parts of one node\n● x\n● y\n● z\n\nnot connected; "
    )
    assert "g4 and 92 more | x | y | z. Ask about one part, as --on-unreachable skip does" in err
    show(replace(FOREST, status="disconnected", trees=(), score=None, left_out=(), parts=parts[1:] * 3))
    assert "x | y | 4 more parts. Give a prize" in capsys.readouterr().err


def test_skipped_names_get_one_line_for_each_reason(capsys):
    show(replace(SKIPPING, index="current", unresolved=(*SKIPPING.unresolved, Unresolved("w", "not_found"))))
    out, err = capsys.readouterr()
    assert ("Skipped as unreachable: z\n" in out, err) == (True, "warning: Skipped 'y', 'w': not found.\n")
