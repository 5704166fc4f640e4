"""What a formula can give, how Excel converts one type to another, and the ways in which a calculation stops."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from xlsolver.expressions.linear import Linear, Number
from xlsolver.tables.numbers import NotANumber, to_number
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import BAD_VALUE, CellError, CellValue, SerialDate

BAD_REFERENCE, BAD_NAME, DIVIDED_BY_ZERO = CellError("#REF!"), CellError("#NAME?"), CellError("#DIV/0!")

RESIZED = "spills over other cells than it did, which only Excel can lay out"
ONLY_EXCEL = "is a function that only Excel can calculate"
NO_IRONCALC = "needs the IronCalc library, which is not installed on this computer"

Key = tuple[str, int, int]
"""Equal to a Cell, and several times quicker to make."""


class Areas(NamedTuple):
    """A union of areas, or one area on several sheets."""

    members: tuple[Area, ...]


class References(list[list["Scalar"]]):
    """What OFFSET or INDIRECT gives for an array: each reference's first value. SUMIF and SUBTOTAL take `places`."""

    places: list[list[Scalar | Area]]


@dataclass(frozen=True, eq=False)
class Truth:
    """TRUE or FALSE, as the variables have it."""

    number: Number
    """1 or 0."""
    gap: Number = 0.0
    """For an inequality, what is positive where it holds and negative where it does not."""


Scalar = CellValue | Linear | Truth
Array = list[list[Scalar]]
Value = Scalar | Array | Area | Areas

_LAST_DATE = 2_957_003
DATE_OR_GROUPED = re.compile(
    r"(?i)(?=.*[0-9])(?:[0-9 .,:/-]|[ap]m|(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)\w*)+"
)


class FormulaFailed(Exception):
    """Ends a function with one of Excel's errors as its result."""

    def __init__(self, error: CellError) -> None:
        self.error = error


class Cause(Enum):
    UNTRACEABLE = auto()
    """It can be calculated for given values of the variables, but has no place in the graph."""
    CIRCULAR = auto()
    UNSUPPORTED = auto()


class Blocked(Exception):
    """Excel would have a result here, and we have none. IFERROR does not catch it, and dependents inherit it."""

    def __init__(self, reason: str, cause: Cause = Cause.UNSUPPORTED) -> None:
        self.reason, self.cause = reason, cause
        """What the part at fault does, as in "is nested too deeply"."""
        self.part: str | None = None
        self.cell: Cell | None = None

    def __str__(self) -> str:
        return (f"{self.cell}: " if self.cell else "") + f"{self.part or 'its formula'} {self.reason}"


class Waiting(Exception):
    """These cells must be calculated first. Raising this in place of calculating them keeps the call stack flat."""

    def __init__(self, cells: list[Key]) -> None:
        self.cells = cells


def untraceable(reason: str = "does something with a variable that only calculating it can show") -> Blocked:
    return Blocked(reason, Cause.UNTRACEABLE)


def known(value: Scalar) -> CellValue:
    """A value on which a choice may rest."""
    if isinstance(value, Linear | Truth):
        raise untraceable()
    return value


def like(stored: CellValue, fresh: CellValue) -> CellValue:
    """A cell that showed a date still does."""
    if isinstance(stored, SerialDate) and isinstance(fresh, float) and 1 <= fresh <= _LAST_DATE:
        return SerialDate(fresh, stored.epoch)
    return fresh


def sound(value: Scalar) -> Scalar:
    if isinstance(value, CellError):
        raise FormulaFailed(value)
    return value


def number_of(value: Scalar) -> Number:
    if isinstance(value, float | Linear):
        return value
    if isinstance(value, str):
        return _number_in(value)
    if isinstance(value, Truth):
        return value.number
    return 1.0 if sound(value) else 0.0


def _number_in(text: str) -> float:
    try:
        return to_number(text)
    except NotANumber:
        if DATE_OR_GROUPED.fullmatch(text):
            raise Blocked(f'takes the text "{text}" for a number, which depends on regional settings') from None
        raise FormulaFailed(BAD_VALUE) from None


def float_of(value: Scalar) -> float:
    number = number_of(value)
    if isinstance(number, Linear):
        raise untraceable()
    return number


def whole_of(value: Scalar) -> int:
    return int(rounded(float_of(value)))


def rounded(number: float) -> float:
    """To the 15 digits that Excel compares and shows."""
    return float(f"{number:.15g}")


def text_of(value: Scalar) -> str:
    value = known(sound(value))
    if isinstance(value, float):
        plain = f"{value + 0.0:.15g}".upper()
        if "E" in plain and 1e-20 < abs(value) < 1e21:
            raise Blocked("writes a very large or small number as text, which only Excel can spell")
        return plain
    return str(value).upper() if isinstance(value, bool) else str(value or "")


def truth_of(value: Scalar) -> bool:
    value = known(sound(value))
    if not isinstance(value, str):
        return bool(value)
    if value.upper() not in ("TRUE", "FALSE"):
        raise FormulaFailed(BAD_VALUE)
    return value.upper() == "TRUE"


def area_of(value: Value) -> Area:
    if isinstance(value, Linear | Truth):
        raise untraceable("chooses its cells by a variable")
    if isinstance(value, References):
        raise Blocked("takes an array of references, which xlsolver cannot follow there")
    if not isinstance(value, Area):
        raise FormulaFailed(value if isinstance(value, CellError) else BAD_VALUE)
    return value


def shape_of(value: Value) -> tuple[int, int]:
    if isinstance(value, Area):
        return value.height, value.width
    return (len(value), len(value[0])) if isinstance(value, list) else (1, 1)


def flat(array: Array) -> list[Scalar]:
    return [value for row in array for value in row]
