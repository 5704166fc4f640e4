"""Between our cell values and what COM, appscript and VBA carry."""

import re
from datetime import date, datetime
from typing import Any

from xlsolver.workbook.page import Calculated, PageValue
from xlsolver.workbook.values import (
    BAD_VALUE,
    EPOCH_1900,
    EPOCH_1904,
    CellError,
    CellValue,
    Grid,
    SerialDate,
    Uncalculated,
    serial,
)

ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}

_ERRORS = {number: CellError(code) for code, number in ERROR_NUMBERS.items()}
# COM carries an error cell as this integer plus the error's number.
_COM_ERRORS = -2_146_828_288
_AS_THEY_ARE = {float, str, bool, type(None)}
_ODDITY = re.compile(r"(\d+)([ey])(\d+)")


def rows_of(raw: Any, width: int | None = None) -> list[list[Any]]:
    """One cell comes as a bare value. One row, and on a Mac one column, may come as a flat list."""
    if not isinstance(raw, list | tuple):
        return [[raw]]
    if raw and isinstance(raw[0], list | tuple):
        return list(map(list, raw))
    return [[value] for value in raw] if width == 1 else [list(raw)]


def cell_values(raw: Any, oddities: str = "", width: int | None = None) -> Grid:
    """From a range's Value2, and what the VBA function Oddities says of that range."""
    grid = [row if _AS_THEY_ARE.issuperset(map(type, row)) else list(map(_value, row)) for row in rows_of(raw, width)]
    for position, kind, number in _ODDITY.findall(oddities):
        down, across = divmod(int(position), len(grid[0]))
        value = grid[down][across]
        grid[down][across] = _error(int(number)) if kind == "e" else _date(value, int(number))
    return grid


def _value(raw: object) -> CellValue:
    if raw is None or isinstance(raw, bool | str | float):
        return raw
    if isinstance(raw, int):
        return _error(raw - _COM_ERRORS) if 0 <= raw - _COM_ERRORS <= 0xFFFF else float(raw)
    # Such as a Mac's "missing value". Whatever it is, it must not pass for a blank.
    return BAD_VALUE


def _error(number: int) -> CellError:
    return _ERRORS.get(number, BAD_VALUE)


def _date(value: CellValue, year: int) -> CellValue:
    """The year tells which of Excel's two calendars the workbook uses: they are four years apart."""
    if not isinstance(value, float) or value < 0:
        return value
    return SerialDate(value, EPOCH_1904 if year - (1900 + value / 365.2425) > 2 else EPOCH_1900)


def stored(value: CellValue | PageValue, epoch: datetime) -> CellValue | Calculated:
    """The value as its cell holds it."""
    if isinstance(value, date):
        return serial(value, epoch)
    return None if value == "" or isinstance(value, Uncalculated) else value


def as_typed(value: CellValue | Calculated) -> str | float | bool:
    """Excel reads what it is given as if it were typed, so text needs its apostrophe."""
    if isinstance(value, str):
        return "'" + value
    if isinstance(value, Calculated):
        return "=" + value.formula
    if isinstance(value, CellError):
        return value.code
    if isinstance(value, bool):
        return value
    return float(value) if isinstance(value, int | float) else ""
