"""The fields of a `connect` request, checked. `Graph.connect` says what they mean."""

from dataclasses import dataclass
from typing import Any

from steinerdb.steiner.methods import METHODS
from steinerdb.verbs import checks
from steinerdb.words import parse

MOST_TERMINALS = 10_000
MOST_KEYWORDS = 100
MOST_TREES = 1_000


@dataclass(slots=True, kw_only=True)
class ConnectRequest:
    terminals: Any = ()
    keywords: Any = ()
    method: str = "auto"
    top: int = 1
    timeout: float | None = None
    max_arcs: int | None = None
    as_printed: bool = False
    epsilon: float = 0.0
    taxonomy: bool = True
    properties: Any = ()
    on_unresolved: str = "error"

    def __post_init__(self) -> None:
        terminals = checks.listed("terminals", self.terminals, MOST_TERMINALS)
        keywords = checks.listed("keywords", self.keywords, MOST_KEYWORDS)
        self.terminals = [checks.name("terminals", name) for name in terminals]
        self.keywords = list(dict.fromkeys(checks.text("keywords", keyword) for keyword in keywords))
        for keyword in self.keywords:
            parse(keyword)
        if not (self.terminals or self.keywords):
            raise checks.invalid("terminals", [], "a list of one or more names, unless there are `keywords`")

        self.method = checks.one_of("method", self.method, METHODS)
        self.top = checks.whole("top", self.top, 1, MOST_TREES)
        self.timeout = None if self.timeout is None else checks.number("timeout", self.timeout)
        self.max_arcs = None if self.max_arcs is None else checks.whole("max_arcs", self.max_arcs, 0)
        self.epsilon = checks.number("epsilon", self.epsilon)
        self.properties = checks.properties(self.properties)
        self.on_unresolved = checks.one_of("on_unresolved", self.on_unresolved, ["error", "skip"])
        for field, is_set, method in [
            ("as_printed", checks.flag("as_printed", self.as_printed), "sketchls"),
            ("epsilon", self.epsilon > 0, "star"),
            ("taxonomy", not checks.flag("taxonomy", self.taxonomy), "star"),
        ]:
            if is_set and self.method != method:
                raise checks.invalid("method", self.method, f"{method}, since `{field}` is set")
