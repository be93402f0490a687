"""Columns of numbers as small byte arrays. Nothing is lost."""

import zlib

import numpy as np

from steinerdb.arrays import Floats, Ids, as_ids

WORD = np.dtype("<i8")
LEVEL = 1  # of zlib. Higher ones take several times as long to save a few percent.
MOST_DIGITS = 9
NOT_DECIMAL = 255  # in place of the digits
SLIP_BITS = 8  # for the floats between a sum of decimals and the decimal that it stands for
NO_SLIP = 1 << (SLIP_BITS - 1)
LARGEST_UNITS = 2.0**53


def packed_integers(numbers: Ids) -> bytes:
    """They are 0 or more. After their width come the first bytes of all, then the second: like bytes deflate well."""
    width = max(1, -(-int(numbers.max()).bit_length() // 8))
    planes = numbers.astype(WORD).view(np.uint8).reshape(-1, WORD.itemsize)[:, :width].T
    return bytes([width]) + zlib.compress(planes.tobytes(), LEVEL)


def integers(column: bytes) -> Ids:
    planes = np.frombuffer(zlib.decompress(column[1:]), np.uint8).reshape(column[0], -1)
    words = np.zeros((planes.shape[1], WORD.itemsize), np.uint8)
    words[:, : len(planes)] = planes.T
    return as_ids(words.view(WORD).ravel())


def packed_floats(numbers: Floats) -> bytes:
    """They are 0 or more. Weights mostly have few digits, and their sums then lie within a few floats of a decimal."""
    bits = (numbers + 0.0).view(np.int64)  # -0.0 becomes 0.0
    for digits in range(MOST_DIGITS + 1):
        if numbers.max() >= LARGEST_UNITS / 10**digits:
            break
        units = as_ids(np.rint(numbers * 10**digits))
        slips = bits - (units / 10**digits).view(np.int64)
        if np.abs(slips).max() < NO_SLIP:
            return bytes([digits]) + packed_integers(units << SLIP_BITS | slips + NO_SLIP)
    return bytes([NOT_DECIMAL]) + packed_integers(bits)


def floats(column: bytes) -> Floats:
    digits, codes = column[0], integers(column[1:])
    if digits == NOT_DECIMAL:
        return codes.view(np.float64)
    units, slips = np.divmod(codes, 1 << SLIP_BITS)
    return ((units / 10.0**digits).view(np.int64) + slips - NO_SLIP).view(np.float64)
