"""Resolve: from a request's names to nodes, and from its filters to a scope."""

from collections.abc import Sequence
from dataclasses import dataclass

from steinerdb.arrays import Ids, as_ids
from steinerdb.definition import Name
from steinerdb.errors import listed
from steinerdb.query.naming import Fit, chosen, fits_of_names, unresolved_error
from steinerdb.query.opening import FirstFields, Opener, OpenGraph
from steinerdb.requests.shared import SearchRequest
from steinerdb.results import Resolved
from steinerdb.store.protocols import Reader
from steinerdb.store.scope import Scope

HAD_CHOICES = "Several nodes fit {} about as well, and `resolved` tells which was taken."


@dataclass(frozen=True)
class Resolution:
    graph: OpenGraph  # within the request's scope
    names: Sequence[Name]
    fits: list[list[Fit]]  # of each name: none if it is skipped, and several only under `closest`
    is_reported: bool  # the answer tells what each name stands for

    @property
    def choices(self) -> list[list[int]]:
        return [[fit.id for fit in fits] for fits in self.fits]

    @property
    def is_open(self) -> bool:
        return any(len(fits) > 1 for fits in self.fits)

    def settle(self, preferred: Sequence[int] = ()) -> list[int | None]:
        """Choose the node of each name, and tell the ledger. It is None if the name is skipped."""
        taken = [chosen(fits, preferred) if fits else None for fits in self.fits]
        for name, fits, fit in zip(self.names, self.fits, taken, strict=True):
            if fit and self.is_reported:
                report(self.graph, name, fit)
            if len(fits) > 1:
                self.graph.ledger.warn_of(repr(name), HAD_CHOICES)
        return [fit.id if fit else None for fit in taken]


def resolve(
    opener: Opener,
    request: SearchRequest,
    spared: Sequence[Name],
    unspared: Sequence[Name] = (),
    *,
    first: FirstFields | None = None,
) -> Resolution:
    """Of these names. No filter excludes the `spared` ones. An oriented search seldom reads what is `first`."""
    names = [*spared, *unspared]
    graph = opener.open([*names, *request.avoided("nodes")], None if request.is_oriented else first)
    fits = fits_of_names(graph, request.match)
    if graph.ledger.unresolved and request.on_unresolved == "error":
        raise unresolved_error(graph)
    own, avoided = fits[: len(names)], fits[len(names) :]
    scope = Scope(
        filters=request,
        prices=request,
        parameters=request.parameters or {},
        avoided=tuple(fit.id for its_own in avoided for fit in its_own),
        may_scan=request.allow_scan,
    )
    graph = graph.within(scope)
    graph.reader.check_scope()
    if request.match == "closest":
        _report_avoided(graph, request.avoided("nodes"), avoided)
    graph, own = sparing(graph, own, len(spared))
    return Resolution(graph, names, own, is_reported=request.match == "closest")


def sparing(graph: OpenGraph, fits: list[list[Fit]], spared: int) -> tuple[OpenGraph, list[list[Fit]]]:
    """Of several fits, those that the filters allow, or else the first. The first `spared` names are then exempt.

    A name that still has several needs no exemption, so a tree cannot pass a barred node that was not chosen.
    """
    if open_ones := [fit.id for its_own in fits if len(its_own) > 1 for fit in its_own]:
        allowed = set(passable(graph.reader, as_ids(open_ones)).tolist())
        fits = [[fit for fit in its_own if fit.id in allowed] or its_own[:1] for its_own in fits]
    exempt = [its_own[0].id for its_own in fits[:spared] if len(its_own) == 1]
    return graph.within(graph.reader.scope.exempting(exempt)), fits


def passable(reader: Reader, ids: Ids) -> Ids:
    return reader.neighbours(ids, 0, 0).nodes if reader.scope.bars_nodes and len(ids) else ids


def report(graph: OpenGraph, name: Name, fit: Fit) -> None:
    graph.ledger.resolved[repr(name)] = Resolved(name, fit.key, fit.similarity)


def _report_avoided(graph: OpenGraph, names: Sequence[Name], fits: list[list[Fit]]) -> None:
    """All that a name may stand for are avoided."""
    for name, its_own in zip(names, fits, strict=True):
        if its_own:
            report(graph, name, its_own[0])
        if len(its_own) > 1:
            graph.ledger.warn(f"All that fit {name!r} were avoided: {listed([fit.key for fit in its_own])}.")
