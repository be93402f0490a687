"""The fields of each verb's request, checked. The methods of `Graph` say what they mean."""

from dataclasses import dataclass
from typing import Any

from steinerdb.distance.methods import METHODS as DISTANCE_METHODS
from steinerdb.nearest.methods import METHODS as NEAREST_METHODS
from steinerdb.steiner.methods import METHODS as CONNECT_METHODS
from steinerdb.verbs import checks
from steinerdb.words import parse

MOST_TERMINALS = 10_000
MOST_KEYWORDS = 100
MOST_TREES = 1_000
MOST_HOPS = 4
MOST_PAIRS = 100_000
MOST_MATCHES = 100_000


@dataclass(kw_only=True)
class Request:
    method: str = "auto"
    timeout: float | None = None
    max_arcs: int | None = None
    properties: Any = ()
    on_unresolved: str = "error"
    allow_scan: bool = False
    avoid: Any = None
    node_where: str | None = None
    relationship_where: str | None = None
    max_degree: int | None = None
    hub_penalty: float = 0.0

    def __post_init__(self) -> None:
        self.timeout = None if self.timeout is None else checks.number("timeout", self.timeout)
        self.max_arcs = None if self.max_arcs is None else checks.whole("max_arcs", self.max_arcs, 0)
        self.properties = checks.properties(self.properties)
        self.on_unresolved = checks.one_of("on_unresolved", self.on_unresolved, ["error", "skip"])
        self.allow_scan = checks.flag("allow_scan", self.allow_scan)
        self.avoid = checks.avoid(self.avoid)
        self.node_where = checks.cypher("node_where", self.node_where)
        self.relationship_where = checks.cypher("relationship_where", self.relationship_where)
        self.max_degree = None if self.max_degree is None else checks.whole("max_degree", self.max_degree, 0)
        self.hub_penalty = checks.number("hub_penalty", self.hub_penalty)

    def _only_for(self, method: str, field: str, is_set: bool) -> None:
        if is_set and self.method != method:
            raise checks.invalid("method", self.method, f"{method}, since `{field}` is set")


@dataclass(kw_only=True)
class ConnectRequest(Request):
    terminals: Any = ()
    keywords: Any = ()
    terminals_from: str | None = None
    top: int = 1
    as_printed: bool = False
    epsilon: float = 0.0
    taxonomy: bool = True

    def __post_init__(self) -> None:
        terminals = checks.listed("terminals", self.terminals, MOST_TERMINALS)
        keywords = checks.listed("keywords", self.keywords, MOST_KEYWORDS)
        self.terminals = [checks.name("terminals", name) for name in terminals]
        self.keywords = list(dict.fromkeys(checks.text("keywords", keyword) for keyword in keywords))
        for keyword in self.keywords:
            parse(keyword)
        self.terminals_from = checks.cypher("terminals_from", self.terminals_from)
        if not (self.terminals or self.keywords or self.terminals_from):
            raise checks.invalid("terminals", [], "a list of one or more names, unless there are `keywords`")

        super().__post_init__()
        self.method = checks.one_of("method", self.method, CONNECT_METHODS)
        self.top = checks.whole("top", self.top, 1, MOST_TREES)
        self.epsilon = checks.number("epsilon", self.epsilon)
        self._only_for("sketchls", "as_printed", checks.flag("as_printed", self.as_printed))
        self._only_for("star", "epsilon", self.epsilon > 0)
        self._only_for("star", "taxonomy", not checks.flag("taxonomy", self.taxonomy))


@dataclass(kw_only=True)
class RoutesRequest(Request):
    hops: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.method = checks.one_of("method", self.method, DISTANCE_METHODS)
        self.hops = None if self.hops is None else checks.whole("hops", self.hops, 1, MOST_HOPS)
        self._only_for("ls", "hops", self.hops is not None)


@dataclass(kw_only=True)
class DistanceRequest(RoutesRequest):
    source: Any = None
    target: Any = None

    def __post_init__(self) -> None:
        self.source, self.target = checks.name("source", self.source), checks.name("target", self.target)
        super().__post_init__()


@dataclass(kw_only=True)
class DistancesRequest(RoutesRequest):
    pairs: Any = ()

    def __post_init__(self) -> None:
        pairs = [checks.listed("pairs", pair, MOST_PAIRS) for pair in checks.listed("pairs", self.pairs, MOST_PAIRS)]
        for pair in pairs:
            if len(pair) != 2:
                raise checks.invalid("pairs", pair, "a list whose entries have two names each")
        self.pairs = [(checks.name("pairs", source), checks.name("pairs", target)) for source, target in pairs]
        super().__post_init__()


@dataclass(kw_only=True)
class NearestRequest(Request):
    source: Any = None
    keywords: Any = None
    k: int = 10

    def __post_init__(self) -> None:
        self.source = checks.name("source", self.source)
        if not isinstance(self.keywords, str):
            raise checks.invalid("keywords", self.keywords, "one text, such as 'school AND pool OR :Library'")
        parse(checks.text("keywords", self.keywords))
        super().__post_init__()
        self.method = checks.one_of("method", self.method, NEAREST_METHODS)
        self.k = checks.whole("k", self.k, 1, MOST_MATCHES)
