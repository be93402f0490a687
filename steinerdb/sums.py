"""What floats do to sums of weights. docs/guarantees.md says what follows for an answer.

A sum beyond floats stays at `LARGEST`, since inf means that there is no way.
"""

import math
import sys
from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from steinerdb.arrays import Floats, as_floats
from steinerdb.errors import SteinerDBError

EPSILON = sys.float_info.epsilon  # relative: twice the most that one addition loses
LARGEST = sys.float_info.max
EXACT = 2.0**53  # floats hold every whole number below this


def total(weights: Collection[float] | Floats) -> float:
    """Rounded once, so their order does not matter."""
    try:
        return math.fsum(weights)
    except OverflowError:
        return math.inf if math.inf in weights else LARGEST


def added(one: ArrayLike, other: ArrayLike) -> Floats:
    """Only inf gives inf."""
    with np.errstate(over="ignore"):
        return np.asarray(np.maximum(np.minimum(np.add(one, other), LARGEST), np.maximum(one, other)))


def checked_sum(value: float) -> float:
    if value >= LARGEST:
        raise SteinerDBError(
            "invalid_weight",
            f"The weights on the way add up to {LARGEST:.2g} or more, which no float can hold. Scale them down.",
        )
    return value


def step_of(weights: Floats) -> float:
    """1 or 1/2 if all are multiples of that, else 0. Sums of them are exact below `EXACT` steps."""
    is_whole = np.floor(weights) == weights
    if is_whole.all():
        return 1.0
    if weights[is_whole.argmin()] % 1 != 0.5:  # which spares most graphs a second pass
        return 0.0
    doubled = 2 * weights[~is_whole]
    return 0.5 if (np.floor(doubled) == doubled).all() else 0.0


def rounded_down(value: float, step: float, terms: int) -> float:
    """No more than the true sum of up to `terms` weights, whose sum in floats is `value`."""
    return value if value < EXACT * step else value * (1 - terms * EPSILON)


def difference(whole: ArrayLike, beginning: ArrayLike, step: float, terms: ArrayLike) -> Floats:
    """No less than the true sum of the `terms` weights that took a sum in floats from `beginning` to `whole`."""
    lost = np.where(np.less(whole, EXACT * step), 0, np.spacing(whole) * terms)
    return np.asarray(np.subtract(whole, beginning) + lost)


@dataclass(frozen=True, slots=True)
class Units:
    """Weights as whole numbers of a unit, rounded down. Arithmetic on those is exact, and its bounds are true."""

    size: float  # a power of two

    @classmethod
    def fitting(cls, weights: ArrayLike, step: float, copies: int = 1) -> Self:
        """The finest in which `copies` times the sum of `weights` stays below `EXACT`, but none finer than `step`."""
        terms = as_floats(weights).tolist()
        _, exponent = math.frexp(max([0, *terms]))  # scaled by it, the sum cannot overflow
        scaled = copies * math.fsum(math.ldexp(term, -exponent) for term in terms)
        return cls(max(math.ldexp(math.ulp(scaled), exponent), step, math.ulp(0)))

    def count(self, weights: Floats) -> Floats:
        return as_floats(np.floor(np.minimum(weights, EXACT * self.size) / self.size))

    def value(self, count: float) -> float:
        """A count beyond `EXACT` has been rounded, and is only known to be that large."""
        return min(min(float(count), EXACT) * self.size, LARGEST)

    def lossy(self, weights: Floats) -> int:
        """How many of `weights` lose something, which is less than a unit each."""
        return int(np.count_nonzero(self.count(weights) * self.size != weights))
