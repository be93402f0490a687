"""Columns of numbers as small byte arrays. Nothing is lost."""

import zlib

import numpy as np

from steinerdb.arrays import Floats, Ids, as_ids
from steinerdb.index import decimals

WORD = np.dtype("<i8")
LEVEL = 1  # of zlib. Higher ones take several times as long to save a few percent.
NOT_DECIMAL = 255  # in place of the digits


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
    """They are 0 or more."""
    if (digits := decimals.digits_of(numbers)) is None:
        return bytes([NOT_DECIMAL]) + packed_integers((numbers + 0.0).view(np.int64))  # -0.0 becomes 0.0
    return bytes([digits]) + packed_integers(decimals.codes_of(numbers, digits)[0])


def floats(column: bytes) -> Floats:
    digits, codes = column[0], integers(column[1:])
    return codes.view(np.float64) if digits == NOT_DECIMAL else decimals.numbers_of(codes, digits)
