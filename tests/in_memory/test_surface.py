"""All that a release made public is still there. release/test_promises.py runs a program on it."""

from pathlib import Path

from surface import surface


def test_every_released_name_argument_default_flag_and_error_code_stands():
    files = list((Path(__file__).parents[1] / "released").glob("*/surface.txt"))
    released = {line for file in files for line in file.read_text("utf-8").splitlines()}
    assert "Graph.connect takes top=1" in released
    assert sorted(released.difference(surface())) == []
