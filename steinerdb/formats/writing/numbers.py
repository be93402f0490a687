"""Weights and bounds as people read them."""

from decimal import ROUND_FLOOR, Context

LONGEST_WHOLE = 1e16  # beyond it, a float's last digits mean nothing


def number_text(value: float, digits: int = 10) -> str:
    """A whole number is given in full, since its last digit may be what tells two answers apart."""
    return f"{value:.0f}" if value % 1 == 0 and value < LONGEST_WHOLE else f"{value:.{digits}g}"


def bound_text(value: float, digits: int = 6) -> str:
    """Rounded down, so that it stays true."""
    digits = max(digits, len(str(int(value)))) if value < LONGEST_WHOLE else digits
    return number_text(float(Context(digits, ROUND_FLOOR).create_decimal(str(value))), digits)
