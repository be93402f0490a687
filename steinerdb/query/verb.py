"""What the pipeline asks of a verb."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from steinerdb.ledger import Ledger
from steinerdb.query.confirming import Claims
from steinerdb.query.opening import Opener
from steinerdb.requests.shared import Request
from steinerdb.store.protocols import Details

AnyRequest = TypeVar("AnyRequest", bound=Request)
AnyAnswer = TypeVar("AnyAnswer")

OUT_OF_BUDGET = "The budget ran out before the search had ended."


@dataclass(frozen=True)
class Draft(Generic[AnyAnswer]):
    """What a search has found, before it has been read live."""

    claims: Claims | None  # None: nothing needs to be read live
    answer: Callable[[Details], AnyAnswer]


class Verb(ABC, Generic[AnyRequest, AnyAnswer]):
    @abstractmethod
    def __init__(self, request: AnyRequest, opener: Opener) -> None:
        """Open the graph, and resolve the request: names and keywords become nodes, and filters a scope."""

    @abstractmethod
    def search(self) -> Draft[AnyAnswer]:
        """It is called again if the live graph contradicts the draft."""

    @staticmethod
    @abstractmethod
    def out_of_budget(request: AnyRequest, ledger: Ledger) -> AnyAnswer:
        """The answer if the budget ends before the search begins, or during the closing read."""
