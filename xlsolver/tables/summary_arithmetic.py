"""Sees from its figures that a row is the sum of others, or a statistic of them."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.tables.numbers import figure
from xlsolver.workbook.values import CellValue

_STATISTICS: tuple[Callable[[Floats], float], ...] = (
    np.mean,
    np.median,
    np.min,
    np.max,
    np.std,
    np.var,
    len,
    lambda column: float(np.std(column, ddof=1)),
    lambda column: float(np.var(column, ddof=1)),
    lambda column: float(np.prod(1 + column)) - 1,
)


class Figures:
    """Each test gives the number of significant digits that agree, or 0. The more agree, the less it is chance."""

    def __init__(self, rows: Sequence[Sequence[CellValue]]) -> None:
        self._rows, self._columns = rows, dict[int, Floats]()

    def _column(self, place: int) -> Floats:
        if place not in self._columns:
            values = (row[place] for row in self._rows)
            self._columns[place] = np.array([value if type(value) is float else figure(value) for value in values])
        return self._columns[place]

    def is_empty(self, row: int) -> bool:
        return not any(abs(figure(value)) > 0 for value in self._rows[row])

    def sum_digits(self, row: int, others: Sequence[int]) -> int:
        return self._agreement(row, others, np.sum, may_be_rounded=False)

    def statistic_digits(self, row: int, others: Sequence[int]) -> int:
        with np.errstate(all="ignore"):
            return max(self._agreement(row, others, statistic, may_be_rounded=True) for statistic in _STATISTICS)

    def has_a_sum(self, row: int, others: Sequence[int]) -> bool:
        """A total may add up the amounts and average the rates."""
        columns = [column for column in map(self._column, range(len(self._rows[row]))) if abs(column[row]) > 0]
        sums = sum(math.isclose(column[row], np.nansum(column[others])) for column in columns)
        return sums > 0 and 5 * sums >= len(columns)

    def _agreement(
        self, row: int, others: Sequence[int], measure: Callable[[Floats], float], may_be_rounded: bool
    ) -> int:
        digits = 0
        for place, value in enumerate(self._rows[row]):
            if math.isnan(own := figure(value)):
                continue
            column = self._column(place)[others]
            column = column[~np.isnan(column)]
            _, shown, exponent = Decimal(f"{own:.12g}").normalize().as_tuple()
            rounding = 0.51 * 10.0 ** min(int(exponent), -2) if may_be_rounded and len(shown) > 1 else 0.0
            slack = max(rounding, 1e-11 * float(np.abs(column).sum()))
            if len(column) < 2 * may_be_rounded or not abs(measure(column) - own) <= slack:
                return 0
            # A figure that only repeats another proves little.
            digits += bool(own) and (1 if own in column else len(shown))
        return digits
