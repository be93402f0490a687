"""The files of experiments/, their claims, and their reports."""

import math
import re
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from refusals import error_of

from steinerdb.bench.plots import figure_of
from steinerdb.bench.sweep import COLUMNS
from steinerdb.bench.trial import Trial
from steinerdb.datasets.catalog import dataset
from steinerdb.lab.claims import NOT_RUN, Claim
from steinerdb.lab.experiment import experiment, names
from steinerdb.lab.lab import opened_lab
from steinerdb.lab.report import text_of
from steinerdb.lab.running import Result, chosen_runs
from steinerdb.progress import silent

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("name", names())
def test_an_experiment_has_known_data_sets_and_a_small_size_that_needs_no_download(name):
    full, small = ([run.settings.dataset for run in experiment(name).planned(size)] for size in (False, True))
    assert all(dataset(one) for one in filter(None, full))
    assert all(dataset(one).is_generated for one in filter(None, small))


@pytest.mark.parametrize("name", [name for name in names() if experiment(name).procedure == "race"])
def test_the_papers_figures_and_claims_are_about_rows_that_a_race_gives(name):
    chosen, rows = experiment(name), []
    for run, trial, _ in chosen.planned(is_small=False):
        for method, cell, landmarks in product(trial.methods, trial.cells(), trial.landmarks or [None]):
            sizes = cell | {"landmarks": landmarks}
            rows.append({"run": run, "name": method} | {setting: sizes[setting] for setting in trial.swept})
    ours, theirs = pd.DataFrame(rows), chosen.papers_figures()
    if keys := [key for key in ours if key in theirs]:
        assert len(theirs.merge(ours[keys].drop_duplicates())) == len(theirs)
    figures = ours.assign(**dict.fromkeys(chosen.columns, 1.0))
    assert NOT_RUN not in set(Result(chosen, False, figures, list(ours), [], {}, 0).claims().agrees)


def test_the_docs_name_every_experiment_and_each_table_of_the_measurements_names_its_own():
    measurements = (DOCS / "measurements.md").read_text("utf-8") + (DOCS / "papers.md").read_text("utf-8")
    assert [name for name in names() if f"`{name}`" not in measurements] == []
    for section in re.split(r"^#+ ", (DOCS / "measurements.md").read_text("utf-8"), flags=re.MULTILINE)[2:]:
        assert "|" not in section or set(re.findall(r"`([\w-]+)`", section.partition("|")[0])) & set(names())


@pytest.mark.parametrize(
    ("over", "ours", "theirs", "verdict"),
    [
        (None, 7, 4.4, "yes"),
        (None, 12, 4.4, "no, higher"),
        (None, 0.3, 0, "yes"),
        (None, math.nan, 1, NOT_RUN),
        ({}, 0.3, 0.4, "yes"),
        ({}, 0.99, 1.01, "yes"),
        ({}, 0.9, 0.5, "in direction"),
        ({}, 4, 100, "in direction"),
        ({}, 1.2, 0.9, "no"),
    ],
)
def test_one_rule_judges_every_claim(over, ours, theirs, verdict):
    assert Claim(says="", figure="error", of={}, over=over).verdict(ours, theirs) == verdict


def test_a_limit_is_kept_or_not():
    at_most, at_least = (Claim(says="", figure="ms", of={}, over={}, limit=one) for one in ("at most", "at least"))
    assert [at_most.verdict(ours, 2) for ours in (0.5, 2, 3)] == ["yes", "yes", "no"]
    assert [at_least.verdict(ours, 100) for ours in (0.5, 55, 1_000)] == ["no", "in direction", "yes"]


def test_a_report_has_our_figures_beside_the_papers():
    figures = pd.DataFrame({"run": "slashdot", "name": ["sketch", "sketchls:as_printed"], "error": [8.04, 1234.5]})
    text = text_of(Result(experiment("sketchls-table-1"), False, figures.assign(wrong=1), ["run", "name"], [], {}, 0))
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines()]
    assert ["slashdot", "sketch", "8.04", "12"] in rows
    assert ["slashdot", "sketchls:as_printed", "1,234", "4.4"] in rows
    assert ["Sketch's error on Slashdot", "12", "8.04", "yes"] in rows
    assert ["SketchLS as printed errs less than Sketch", "0.378", "154", "no"] in rows
    assert "Wrong answers: 2." in text


OWN = 'title = "t"\nsource = "s"\nsmall = {}\n'


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (OWN + "runs = [", "not TOML"),
        ('title = "t"', "lacks `source`"),
        (OWN + "colums = []", "`colums`, which is no setting"),
        (OWN + 'procedure = "rase"', "Did you mean 'race'"),
        (OWN + 'columns = ["error"]\npaper = "name,error\\nstar,12%"', "`error` holds more than numbers"),
        (OWN + 'columns = ["error"]\nclaims = [{ says = "", figure = "eror", of = {} }]', "`eror`, which is not among"),
        (OWN, "lacks `dataset`"),
        (OWN + 'runs = [{ dataset = "hubs-200", question = 3 }]', "`question`, which is no setting"),
        (OWN + 'runs = [{ dataset = "hubs-200", top = [0] }]', "faulty `top.0`"),
        (OWN + 'runs = [{ dataset = "slashdott" }]', "slashdot"),
    ],
)
def test_a_faulty_file_is_refused_before_anything_runs(tmp_path, text, fault):
    (file := tmp_path / "own.TOML").write_text(text)
    assert fault in str(error_of(lambda: chosen_runs(experiment(str(file)), False, [])))


def test_runs_are_chosen_by_their_data_set():
    [run] = chosen_runs(experiment("sketchls-figure-3"), False, ["youtube"])
    assert (run.name, run.if_fetched) == ("youtube", False)
    assert "are slashdot, movies" in str(error_of(chosen_runs, experiment("sketchls-table-1"), False, ["toronto"]))
    assert "Did you mean 'connect'" in str(error_of(experiment, "conect"))


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["--experiment", "connect", "--top", "5"], "takes no --top"),
        (["--uri", "bolt://127.0.0.1:1", "--experiment", "connect"], "takes no --uri"),
        (["--small"], "Add --experiment"),
        (["--top", "1,x"], "whole numbers"),
        (["--top", "0"], "1 or more"),
    ],
)
def test_flags_that_cannot_work_are_refused(cli, words, fault):
    run = cli("bench", *words)
    assert (run.status > 0, fault in run.err) == (True, True), run.err


def test_a_home_runs_one_experiment_at_a_time(cli, tmp_path):
    with opened_lab(tmp_path, silent, is_small=True):
        run = cli("--home", tmp_path, "bench", "--experiment", "connect", "--small")
    assert (run.status, "Another experiment is running" in run.err) == (1, True), run.err
    with opened_lab(tmp_path, silent, is_small=True) as lab:
        assert lab.users_home == tmp_path


def test_a_home_that_cannot_hold_a_lab_is_named(cli, tmp_path):
    (tmp_path / "lab").write_text("a file")
    run = cli("--home", tmp_path, "bench", "--experiment", "connect", "--small")
    assert (run.status, f"Cannot run an experiment in {tmp_path / 'lab'}" in run.err) == (1, True), run.err


def test_the_experiments_are_listed(cli):
    assert [line.split()[0] for line in cli("bench", "--experiments").out.splitlines()] == names()


@pytest.mark.parametrize(
    ("settings", "has_file", "fault"),
    [
        ({"methods": []}, False, "a method or a peer"),
        ({"k": [4]}, False, "--k is for nearest"),
        ({"verb": "distance", "top": [5]}, False, "--top is for connect"),
        ({"frequency": [5]}, False, "--by-keywords"),
        ({"terminals": [3, 5]}, True, "questions that are drawn"),
    ],
)
def test_a_sweep_that_would_change_nothing_is_refused(settings, has_file, fault):
    assert fault in str(error_of(Trial(**settings).check, has_file))


@pytest.mark.parametrize(("least_ms", "most_ms"), [(11, 14), (20, 90), (0.01, 50_000)])
def test_no_two_labels_of_a_plot_overlap(least_ms, most_ms):
    rows = pd.DataFrame(
        product(["sketchls:as_printed, no buffer", *"abcdefghi"], [1, 2, 100, 128]), columns=["name", "k"]
    )
    figures = {"ms": np.geomspace(least_ms, most_ms, len(rows)), "error": 1.0, "hit": 90.0, "rho": 0.5}
    runs = rows.reindex(columns=COLUMNS).assign(**figures)
    FigureCanvasAgg(figure := figure_of(runs, ["k"])).draw()
    texts = [*figure.legends[0].texts]
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        low, high = axis.get_view_interval()
        ticks = [tick for tick in (*axis.majorTicks, *axis.minorTicks) if low <= tick.get_loc() <= high]
        labels = [tick.label1 for tick in ticks if tick.label1.get_text()]
        assert len(labels) >= 2
        texts += [axis.label, *labels]
    boxes = [text.get_window_extent() for text in texts]
    assert [(a, b) for a, b in combinations(boxes, 2) if a.overlaps(b)] == []
