"""Number formats that hide neither 0.003 nor a billion."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.program import NO_LIMIT

UNLIMITED = "no limit"

_SIGNIFICANT_DIGITS = 3
_SCIENTIFIC = "0.000E+00"


def shared_decimals(values: Iterable[float]) -> int:
    """One count of decimals for a column, so that its points line up."""
    sizes = [abs(value) for value in values if math.isfinite(value) and value]
    if all(abs(size - round(size)) <= 1e-12 * size for size in sizes):
        return 0
    if all(size >= 1000 or abs(size - round(size, 2)) <= 1e-12 * size for size in sizes):
        return 2
    finest = max(_decimals(size, 4) or 4 for size in sizes)
    return min(finest, 6) if max(sizes) < 1e6 else 4


def _decimals(value: float, at_least: int) -> int | None:
    """None where only scientific notation fits a column."""
    size = abs(value)
    if size and not 1e-7 <= size < 1e15:
        return None
    if not size or abs(size - round(size, at_least)) <= 1e-12 * size:
        return at_least
    return max(at_least, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(size)))


@lru_cache(maxsize=256)
def number_format(value: float, decimals: int) -> str:
    needed = _decimals(value, decimals)
    return _SCIENTIFIC if needed is None else "#,##0" + ("." + "0" * needed if needed else "")


def spell(value: float) -> str:
    """A number for a sentence or the terminal."""
    if not math.isfinite(value):
        return "none" if math.isnan(value) else UNLIMITED
    decimals = _decimals(value, min(shared_decimals([value]), 4))
    return f"{value:.3e}" if decimals is None else f"{value + 0.0:,.{decimals}f}"


def without_noise(values: Floats, *peers: Floats) -> Floats:
    """Zero for what rounding left of a zero, judged against the largest of the values and their peers."""
    sizes = np.abs(np.concatenate([values, *peers]))
    scale = sizes.max(initial=0.0, where=sizes < NO_LIMIT)
    # A real 0.003 may stand beside hundreds of billions, so only the last bits of a large scale count as noise.
    noise = max(min(1e-11 * scale, 1e-9), 1e-15 * scale)
    return np.where(np.abs(values) <= noise, 0.0, values)
