"""One graph behind two clients, of which only one has a buffer."""

from functools import partial

import pandas as pd

from steinerdb import SteinerDBError


def stats_of(answer):
    return answer.attrs["stats"] if isinstance(answer, pd.DataFrame) else answer.to_dict()["stats"]


def content_of(answer):
    """All of an answer that the buffer may not change."""
    whole = answer.attrs | {"rows": answer.to_json()} if isinstance(answer, pd.DataFrame) else answer.to_dict()
    return whole | {"stats": stats_of(answer)["arcs_used"]}


class Twins:
    """It has the verbs of a graph, asks both clients, and gives the buffered answer if the two are the same."""

    def __init__(self, buffered, plain):
        self.buffered, self.plain = buffered, plain
        self.saved_trips = 0

    def __getattr__(self, verb):
        return partial(self._ask, verb)

    def _ask(self, verb, *arguments, **fields):
        ours, theirs = (_outcome(getattr(graph, verb), arguments, fields) for graph in (self.buffered, self.plain))
        if isinstance(ours, SteinerDBError) or isinstance(theirs, SteinerDBError):
            assert repr(ours) == repr(theirs)
            raise ours
        assert content_of(ours) == content_of(theirs)
        assert stats_of(theirs)["arcs_read"] == stats_of(theirs)["arcs_used"]
        assert fields.get("max_arcs") is None or stats_of(ours)["arcs_read"] <= fields["max_arcs"]
        self.saved_trips += stats_of(theirs)["round_trips"] - stats_of(ours)["round_trips"]
        return ours


def _outcome(ask, arguments, fields):
    try:
        return ask(*arguments, **fields)
    except SteinerDBError as error:
        return error
