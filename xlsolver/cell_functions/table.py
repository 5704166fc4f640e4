"""The one table of cell functions, and the one way to call them."""

import math
import numbers
from collections.abc import Callable, Sequence
from itertools import zip_longest

from xlsolver.cell_functions import cash, linear, pivot, risk, what_if
from xlsolver.cell_functions.spec import CellFunction, NoAnswer
from xlsolver.errors import ModelError
from xlsolver.tables.blocks import Block
from xlsolver.workbook.number_formats import UNLIMITED
from xlsolver.workbook.page import LONGEST_TEXT
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError, CellValue, Grid

FUNCTIONS: tuple[CellFunction, ...] = (
    *linear.FUNCTIONS,
    *what_if.FUNCTIONS,
    *pivot.FUNCTIONS,
    *risk.FUNCTIONS,
    *cash.FUNCTIONS,
)

_BY_NAME = {function.name: function for function in FUNCTIONS}


def find(name: str) -> CellFunction | None:
    return _BY_NAME.get(name.upper())


def call(
    function: CellFunction, blocks: Sequence[Block | None], on_failure: Callable[[str], object] = lambda reason: None
) -> Grid:
    """A rectangle of values that cells can hold. Bad input gives #VALUE!, and no optimum #N/A."""
    try:
        return _cell_safe(function.call(*_checked(function, blocks)))
    except (ModelError, NoAnswer) as failure:
        on_failure(str(failure))
        if function.explains:
            return [[" ".join(str(failure).splitlines())[:LONGEST_TEXT]]]
        return _cell_safe(failure.shown) if isinstance(failure, NoAnswer) else [[BAD_VALUE]]


def _checked(function: CellFunction, blocks: Sequence[Block | None]) -> list[Block | None]:
    arguments = function.arguments
    if len(blocks) > len(arguments):
        raise ModelError(f"{function.name} takes at most {len(arguments)} arguments. Remove the others.")
    pairs = list(zip_longest(arguments, blocks))
    if absent := [argument for argument, block in pairs if block is None and not argument.optional]:
        raise ModelError(*(f"{function.name} needs its argument {each.name}. {each.help}" for each in absent))
    return [block for _, block in pairs]


def _cell_safe(grid: Grid) -> Grid:
    width = max(map(len, grid), default=0)
    return [[*map(_safe, row), *[""] * (width - len(row))] for row in grid] if width else [[""]]


def _safe(value: CellValue) -> CellValue:
    """A formula has no way to return a blank: Excel would show 0."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool | CellError):
        return value
    if isinstance(value, float | numbers.Real):
        return float(value) + 0.0 if math.isfinite(value) else NOT_AVAILABLE if math.isnan(value) else UNLIMITED
    return ""
