"""The simplex tableau, and the Gauss-Jordan pivot."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.teaching.exact import ZERO, Vector, fraction
from xlsolver.teaching.wording import linear


class WithM(NamedTuple):
    """m·M + rest, where M is larger than any number. So these compare as tuples do."""

    m: Fraction
    rest: Fraction

    def __str__(self) -> str:
        return linear([(self.m, "M"), (self.rest, "")])

    def over(self, divisor: Fraction) -> WithM:
        return WithM(self.m / divisor, self.rest / divisor)

    def plain(self) -> Fraction | WithM:
        return self if self.m else self.rest


NOTHING = WithM(ZERO, ZERO)


def pivot(tableau: Iterable[Iterable[object]], row: int, column: int) -> list[list[Fraction]]:
    """One Gauss-Jordan pivot, in fractions. `row` and `column` count from 0."""
    try:
        rows = [
            tuple(fraction(f"tableau[{i}][{j}]", value) for j, value in enumerate(line))
            for i, line in enumerate(getattr(tableau, "values", tableau))
        ]
    except TypeError:
        rows = []
    if len(set(map(len, rows))) != 1:
        raise ModelError("The tableau is not a table. Give a list of rows, all of one length.")
    for name, place, size in (("row", row, len(rows)), ("column", column, len(rows[0]))):
        if not isinstance(place, numbers.Integral) or not 0 <= place < size:
            raise ModelError(f"{name} is {place!r}. Give a whole number from 0 to {size - 1}.")
    if not rows[row][column]:
        raise ModelError(f"tableau[{row}][{column}] is 0. Pivot on an entry that is not 0.")
    return [list(line) for line in _eliminate(rows, row, column)]


def _eliminate(rows: Sequence[Vector], row: int, column: int) -> list[Vector]:
    unit = tuple(entry / rows[row][column] for entry in rows[row])
    return [unit if place == row else _less(line, line[column], unit) for place, line in enumerate(rows)]


def _less(line: Vector, factor: Fraction, other: Vector) -> Vector:
    return tuple(a - factor * b if b else a for a, b in zip(line, other, strict=True)) if factor else line


@dataclass(frozen=True)
class Tableau:
    """Each row ends with its right-hand side. The cost rows end with minus the objective that is minimised."""

    columns: tuple[str, ...]
    basis: tuple[int, ...]
    rows: tuple[Vector, ...]
    costs: Vector = ()
    m_costs: Vector = ()
    """The multiples of M that go with `costs`."""

    def cost(self, column: int) -> WithM:
        return WithM(self.m_costs[column], self.costs[column])

    def basic(self, row: int) -> str:
        return self.columns[self.basis[row]]

    def values(self) -> Vector:
        basic = {column: row[-1] for column, row in zip(self.basis, self.rows, strict=True)}
        return tuple(basic.get(column, ZERO) for column in range(len(self.columns)))

    def values_along(self, column: int) -> Vector:
        """The values after this column has risen by 1."""
        values = list(self.values())
        values[column] += 1
        for basic, row in zip(self.basis, self.rows, strict=True):
            values[basic] -= row[column]
        return tuple(values)

    def pivoted(self, row: int, column: int) -> Tableau:
        *rows, costs, m_costs = _eliminate([*self.rows, self.costs, self.m_costs], row, column)
        basis = (*self.basis[:row], column, *self.basis[row + 1 :])
        return Tableau(self.columns, basis, tuple(rows), costs, m_costs)

    def priced(self, cost: Vector, constant: Fraction = ZERO, m_cost: Vector = ()) -> Tableau:
        """With the reduced costs of this objective."""
        m_line = (*m_cost, ZERO) if m_cost else (ZERO,) * (len(cost) + 1)
        return replace(self, costs=self._reduced((*cost, -constant)), m_costs=self._reduced(m_line))

    def _reduced(self, line: Vector) -> Vector:
        for basic, row in zip(self.basis, self.rows, strict=True):
            line = _less(line, line[basic], row)
        return line
