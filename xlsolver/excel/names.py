"""Defined names as Excel lists them, made the same as a file holds them."""

import re

from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Cell, column_letters, column_number
from xlsolver.workbook.protocol import Name

_COLUMN, _ROW = r"\$?[A-Z]{1,3}", r"\$?[0-9]+"
_PASSED_OVER = r""""[^"]*"|'[^']*'|\[[^\]]*\]"""
_REFERENCE = re.compile(
    rf"{_PASSED_OVER}|(?<![\w.$\\])({_COLUMN}{_ROW}|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(!\[])"
)
_COORDINATE = re.compile(r"(\$?)([A-Z]+|[0-9]+)")


def listed_name(qualified: str, refers_to: str, hidden: bool, active: Cell) -> Name:
    scope, _, name = qualified.rpartition("!")
    if scope.startswith("'"):
        scope = scope[1:-1].replace("''", "'")
    return Name(name, _seen_from_a1(refers_to.removeprefix("="), active), scope or None, hidden)


def _seen_from_a1(formula: str, active: Cell) -> str:
    """A relative reference wraps round at the edge of the sheet."""

    def moved(coordinate: re.Match[str]) -> str:
        if coordinate[1]:
            return coordinate[0]
        if coordinate[2].isdecimal():
            return str((int(coordinate[2]) - active.row) % LAST_ROW + 1)
        return column_letters((column_number(coordinate[2]) - active.column) % LAST_COLUMN + 1)

    def shifted(found: re.Match[str]) -> str:
        columns = re.findall("[A-Z]+", found[1] or "")
        is_reference = found[1] and all(column_number(letters) <= LAST_COLUMN for letters in columns)
        return _COORDINATE.sub(moved, found[0]) if is_reference else found[0]

    return _REFERENCE.sub(shifted, formula)
