"""One call of one function in IronCalc, with its arguments on a scratch sheet."""

import importlib
from collections.abc import Sequence
from functools import cache
from types import ModuleType
from typing import Any

from xlsolver.formulas.values import NO_IRONCALC, ONLY_EXCEL, Array, Blocked, Scalar
from xlsolver.workbook.address import LAST_COLUMN, Area
from xlsolver.workbook.values import CellError


@cache
def _library() -> ModuleType | None:
    """None on the systems for which IronCalc is not built."""
    try:
        return importlib.import_module("ironcalc")
    except ImportError:
        return None


def ask_ironcalc(name: str, arguments: Sequence[Scalar | Array], keeps_blanks: bool) -> Array:
    """Unless it `keeps_blanks`, an argument of None is one that was left out. Raises Blocked."""
    if (ironcalc := _library()) is None:
        raise Blocked(NO_IRONCALC)
    try:
        return _calculate(ironcalc, name, arguments, keeps_blanks)
    except BaseException as error:
        # A Rust panic is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise Blocked(ONLY_EXCEL) from None


def _calculate(ironcalc: ModuleType, name: str, arguments: Sequence[Scalar | Array], keeps_blanks: bool) -> Array:
    model = ironcalc.create("scratch")
    model.add_sheet("Given")
    spelled, left = [], 1
    for argument in arguments:
        array = argument if isinstance(argument, list) else [[argument]]
        area = Area("Given", 1, left, len(array), left + len(array[0]) - 1)
        if area.right > LAST_COLUMN:
            raise OverflowError
        for row, values in enumerate(array, 1):
            for column, value in enumerate(values, left):
                _put(model, row, column, value)
        if isinstance(argument, bool):
            # A truth that is typed counts in a statistic, and one in a cell does not.
            spelled.append(str(argument).upper())
        else:
            spelled.append("" if argument is None and not keeps_blanks else str(area))
        left = area.right + 1
    model.update_cell_with_formula(0, 1, 1, f"={name}({','.join(spelled)})")
    model.evaluate()
    _, bottom, _, right = model.get_sheet_dimensions(0)

    def result(row: int, column: int) -> Scalar:
        value: float | str | bool | None = model.get_cell_value(0, row, column)
        is_error = isinstance(value, str) and model.get_cell_type(0, row, column) == ironcalc.CellType.ErrorValue
        return CellError(str(value)) if is_error else value

    return [[result(row, column) for column in range(1, right + 1)] for row in range(1, bottom + 1)]


def _put(model: Any, row: int, column: int, value: Scalar) -> None:
    if isinstance(value, bool):
        model.update_cell_with_bool(1, row, column, value)
    elif isinstance(value, float):
        model.update_cell_with_number(1, row, column, value)
    elif isinstance(value, str):
        model.update_cell_with_text(1, row, column, value)
    elif isinstance(value, CellError):
        model.set_user_input(1, row, column, value.code)
