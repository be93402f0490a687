"""Distances as small integers, with nothing lost.

Weights mostly have few digits, and a sum of them then lies within a few floats of a decimal. Its *code* is that
decimal in units of its last digit, times `SLIPS`, plus the slip from there to the float. With no digits it is the
whole number itself.
"""

from typing import Any

import numpy as np

from steinerdb.arrays import Floats, Ids, Mask, as_floats, as_ids
from steinerdb.sums import EXACT

MOST_DIGITS = 9
FIRST_LOOK = 32  # numbers, which as a rule show that digits are too few, and spare a pass over all
SLIPS = 256  # a byte
NO_SLIP = SLIPS // 2


def digits_of(numbers: Floats) -> int | None:
    """The fewest with which all of them have a code."""
    for digits in range(MOST_DIGITS + 1):
        if all(codes_of(part, digits)[1].all() for part in (numbers[:FIRST_LOOK], numbers)):
            return digits
    return None


def codes_of(numbers: Floats, digits: int) -> tuple[Ids, Mask]:
    """Of numbers that are 0 or more; and which of them have one. A float holds a code exactly."""
    is_small = numbers < EXACT / (SLIPS * 10**digits if digits else 1)
    units = as_ids(np.rint(np.where(is_small, numbers, 0) * 10**digits))
    if not digits:
        return units, units == numbers
    slips = (numbers + 0.0).view(np.int64) - (units / 10**digits).view(np.int64)  # -0.0 becomes 0.0
    has_code = is_small & (np.abs(slips) < NO_SLIP)
    return np.where(has_code, units * SLIPS + slips + NO_SLIP, 0), has_code


def numbers_of(codes: Ids, digits: int) -> Floats:
    if not digits:
        return as_floats(codes)
    units, slips = np.divmod(codes, SLIPS)
    return ((units / 10.0**digits).view(np.int64) + slips - NO_SLIP).view(np.float64)


def as_read(stored: Any, digits: int) -> Any:
    """A node's list of distances, which holds codes if it holds integers. Whatever else it is, it stays that."""
    if digits and isinstance(stored, list) and set(map(type, stored)) == {int}:
        return numbers_of(as_ids(stored), digits).tolist()
    return stored
