"""Sums, lists and values as text. All of it is ASCII, which any console can show."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

_SHORT_NAME = re.compile(r"(?![sa]\d+$|[MWZ]$)[^\W\d]\w{0,11}")
_MOST_LISTED = 40


def symbols(labels: Sequence[str]) -> tuple[str, ...]:
    """The labels themselves if all can stand in a formula beside s1, a1, M, W and Z. Otherwise x1, x2…"""
    if len(set(labels)) == len(labels) and all(map(_SHORT_NAME.fullmatch, labels)):
        return tuple(labels)
    return tuple(f"x{number}" for number in range(1, len(labels) + 1))


def linear(terms: Iterable[tuple[Fraction, str]]) -> str:
    """3 x1 - x2 + 5. The constant is the term with no name."""
    text = ""
    for factor, name in terms:
        if factor:
            sign = (" - " if factor < 0 else " + ") if text else "-" * (factor < 0)
            text += sign + (name if name and abs(factor) == 1 else f"{abs(factor)} {name}".rstrip())
    return text or "0"


def listed(words: Iterable[str]) -> str:
    """a, b and c."""
    *others, last = words
    if len(others) > _MOST_LISTED:
        others, last = others[:_MOST_LISTED], f"{len(others) - _MOST_LISTED + 1:,} more"
    return f"{', '.join(others)} and {last}" if others else last


def assignments(names: Sequence[str], values: Sequence[Fraction]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True))


def decimal(value: Fraction) -> str:
    return f"{float(value):,.12g}" if 1e-300 < abs(value) < 1e12 or not value else _long_decimal(value)


def _long_decimal(value: Fraction) -> str:
    """By way of Decimal, since a fraction can lie beyond the range of a float."""
    return f"{Decimal(value.numerator) / value.denominator:,.17g}"


def with_decimal(value: Fraction) -> str:
    """3/2 (1.5)."""
    if value.denominator == 1:
        return str(value)
    shown = decimal(value)
    return f"{value} ({'' if Fraction(shown.replace(',', '')) == value else 'about '}{shown})"
