"""Weights and bounds as people read them."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, Context
from typing import Any

GIVEN_AS = ("confidence", "strength")  # the fields of an edge that its weight may have been made from
LONGEST_WHOLE = 1e16  # beyond it, a float's last digits mean nothing


def number_text(value: float, digits: int = 10) -> str:
    """A whole number is given in full, since its last digit may be what tells two answers apart."""
    return f"{value:.0f}" if value % 1 == 0 and value < LONGEST_WHOLE else f"{value:.{digits}g}"


def weight_texts(edges: Sequence[Mapping[str, Any]], digits: int = 10) -> list[str]:
    """Each weight as the user gave it. Where all are a plain 1, they are empty."""
    is_weighted = any(edge["weight"] != 1 for edge in edges)
    texts = []
    for edge in edges:
        if name := next((name for name in GIVEN_AS if name in edge), None):
            texts.append(f"{name} {number_text(edge[name], digits)}")
        else:
            texts.append(number_text(edge["weight"], digits) if is_weighted else "")
    return texts


def bound_text(value: float, digits: int = 6) -> str:
    """Rounded down, so that it stays true."""
    digits = max(digits, len(str(int(value)))) if value < LONGEST_WHOLE else digits
    return number_text(float(Context(digits, ROUND_FLOOR).create_decimal(str(value))), digits)
