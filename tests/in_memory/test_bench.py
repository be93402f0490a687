import pytest

from steinerdb.bench.race import mean_error


def test_errors_are_means_and_a_missing_match_counts_in_full():
    assert mean_error([10, 12], [10], "connect") == pytest.approx(10)
    assert mean_error([0, 3], [0, 2, 4], "nearest") == pytest.approx(50)
