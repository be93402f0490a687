import pytest

from steinerdb import SteinerDBError


def error_of(call, *arguments, **options):
    with pytest.raises(SteinerDBError) as raised:
        call(*arguments, **options)
    assert "\n" not in str(raised.value)
    return raised.value
