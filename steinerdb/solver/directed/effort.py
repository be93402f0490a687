"""Counted work, in rough nanoseconds, so that the same problem gets the same forest."""

from steinerdb import tuning
from steinerdb.ledger import Ledger
from steinerdb.solver.directed.instance import Instance


class Effort:
    def __init__(self, ledger: Ledger, allowed: float, whole: "Effort | None" = None) -> None:
        self.ledger, self.left, self.spent = ledger, allowed, 0.0
        self._whole = whole

    def part(self, most: float) -> "Effort":
        """What that spends is spent here too."""
        return Effort(self.ledger, min(most, self.left), self)

    def lasts(self) -> bool:
        return self.left > 0 and self.ledger.has_time()

    def spend(self, work: float) -> None:
        self.left, self.spent = self.left - work, self.spent + work
        if self._whole:
            self._whole.spend(work)

    def spend_on(self, instance: Instance, work: tuning.Work) -> None:
        self.spend(work.per_arc * len(instance.graph.head) + work.per_node * instance.size + work.per_call)

    def lasts_after(self, arcs: int) -> bool:
        """For a kernel that has looked at so many."""
        self.spend(arcs * tuning.SEARCHED_ARC_WORK)
        return self.lasts()
