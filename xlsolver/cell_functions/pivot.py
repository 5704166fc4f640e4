"""LPPIVOT: one Gauss-Jordan pivot, for working a tableau by hand."""

import math
import re
from fractions import Fraction

from xlsolver.cell_functions.spec import Argument, CellFunction
from xlsolver.errors import ModelError
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.numbers import NotANumber, decimal_mark
from xlsolver.workbook.values import CellValue, Grid

MOST_CELLS = 10_000

_WITH_M = re.compile(r"\s*([-+]?)\s*([0-9./ ]*)\*?\s*M\s*([-+][0-9./ ]+)?")
# What is left of a subtraction of two numbers that agree as far as Excel keeps them is 0.
_CANCELLED = Fraction(1, 10**14)


def lppivot(tableau: Block, row: Block, column: Block) -> Grid:
    from xlsolver.teaching.tableau import WithM, pivot

    if tableau.size > MOST_CELLS:
        raise ModelError(f"{tableau} has {tableau.size:,} cells. Select a tableau of at most {MOST_CELLS:,}.")
    faults, (height, width) = Faults(), tableau.shape
    multiples, numbers = _read(tableau, faults)
    down, across = _place(row, height, faults), _place(column, width, faults)
    faults.raise_any()
    where = tableau.where(down * width + across)
    if any(multiples[down]):
        raise ModelError(f"{where} is in a row that holds M. Pivot in the row of a constraint.")
    if not numbers[down][across]:
        raise ModelError(f"{where} is 0. Pivot on an entry that is not 0.")
    before = numbers + multiples
    after = [
        [
            Fraction(0) if i != down and abs(new) <= _CANCELLED * abs(old) else new
            for new, old in zip(*rows, strict=True)
        ]
        for i, rows in enumerate(zip(pivot(before, down, across), before, strict=True))
    ]
    try:
        return [
            [str(WithM(m, rest)) if m else float(rest) for rest, m in zip(after[i], after[height + i], strict=True)]
            for i in range(height)
        ]
    except OverflowError:
        raise ModelError(f"A pivot on {where} gives a number too large for a cell. Choose a larger entry.") from None


def _read(tableau: Block, faults: Faults) -> tuple[list[list[Fraction]], list[list[Fraction]]]:
    """The multiple of M in each cell, and the rest."""
    mark, width = decimal_mark(tableau.flat()), tableau.shape[1]
    multiples: list[list[Fraction]] = [[] for _ in tableau.values]
    numbers: list[list[Fraction]] = [[] for _ in tableau.values]
    for position, value in enumerate(tableau.flat()):
        try:
            multiple, rest = _entry(value, mark)
        except NotANumber as cure:
            hint = " Leave the labels out of the selection." if isinstance(value, str) and value[0].isalpha() else ""
            faults.bad_value(tableau.where(position), value, f"{cure}{hint}")
        else:
            multiples[position // width].append(multiple)
            numbers[position // width].append(rest)
    return multiples, numbers


def _entry(value: CellValue, mark: str | None) -> tuple[Fraction, Fraction]:
    from xlsolver.tables.exact_numbers import to_fraction

    if isinstance(value, str) and (parts := _WITH_M.fullmatch(value.strip())):
        return to_fraction(parts[1] + (parts[2].strip() or "1"), "."), to_fraction(parts[3], ".")
    return Fraction(0), to_fraction(value, mark)


def _place(given: Block, size: int, faults: Faults) -> int:
    """From 0."""
    if given.size != 1:
        faults.add(f"{given} has {given.size} cells. Give one number.")
        return 0
    number = float(given.numbers(faults)[0, 0])
    if number in range(1, size + 1):
        return int(number) - 1
    if not math.isnan(number):
        faults.bad_value(given.where(0), given.values[0][0], f"Give a whole number from 1 to {size}.")
    return 0


FUNCTIONS = (
    CellFunction(
        "LPPIVOT",
        "Makes one Gauss-Jordan pivot: the chosen entry becomes 1, and the rest of its column 0.",
        (
            Argument("tableau", "The numbers of the tableau, without labels. Text such as 3/2 or 2 M - 1 is read too."),
            Argument("row", "The pivot's row in the tableau, from 1."),
            Argument("column", "The pivot's column in the tableau, from 1."),
        ),
        lppivot,
    ),
)
