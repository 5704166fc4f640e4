"""Cells and rectangles of cells. Rows and columns count from 1."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

_CORNER = re.compile(r"\$?([A-Za-z]{1,3})?\$?([0-9]{1,7})?")
_PLAIN_SHEET = re.compile(r"(?![A-Za-z]{1,3}\d+$|[Rr]\d*([Cc]\d*)?$|[Cc]\d*$)[^\W\d]\w*")
_ON_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|([^\s'!()\[\],:+*/&=<>\"^-]+))!([$\w:]+)")


@cache
def column_letters(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    return (column_number(letters[:-1]) * 26 if letters[:-1] else 0) + ord(letters[-1].upper()) - ord("A") + 1


def quote_sheet(sheet: str) -> str:
    return sheet if _PLAIN_SHEET.fullmatch(sheet) else "'" + sheet.replace("'", "''") + "'"


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.a1}"

    @property
    def a1(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    def seen_from(self, sheet: str | None) -> str:
        """The address, with its sheet's name only if that is not `sheet`."""
        return self.a1 if sheet == self.sheet else str(self)

    def area(self, height: int = 1, width: int = 1) -> Area:
        return Area(self.sheet, self.row, self.column, self.row + height - 1, self.column + width - 1)


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{quote_sheet(self.sheet)}!{self.a1}"

    @property
    def a1(self) -> str:
        return self.cell(0, 0).a1 + (f":{column_letters(self.right)}{self.bottom}" if self.size > 1 else "")

    @property
    def absolute(self) -> str:
        """As a name or a chart refers to it: Sheet!$A$1:$B$2."""
        return quote_sheet(self.sheet) + "!" + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", self.a1)

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    def cell(self, down: int, across: int) -> Cell:
        """The cell at this offset from the top left one."""
        return Cell(self.sheet, self.top + down, self.left + across)

    def cells(self) -> Iterator[Cell]:
        """Row by row."""
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield Cell(self.sheet, row, column)

    def holds(self, cell: Cell) -> bool:
        return (
            cell.sheet == self.sheet and self.top <= cell.row <= self.bottom and self.left <= cell.column <= self.right
        )

    def overlap(self, other: Area) -> Area | None:
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom, right = min(self.bottom, other.bottom), min(self.right, other.right)
        meets = self.sheet == other.sheet and top <= bottom and left <= right
        return Area(self.sheet, top, left, bottom, right) if meets else None


def parse_a1(sheet: str, text: str) -> Area | None:
    """Reads B2, $B$2:C9, B:C or 2:9."""
    corners = [_CORNER.fullmatch(corner) for corner in text.split(":")]
    first, last = corners[0], corners[-1]
    if len(corners) > 2 or first is None or last is None:
        return None
    parts = [bool(part) for part in first.groups()]
    if parts != [bool(part) for part in last.groups()] or sum(parts) * len(corners) < 2:
        return None
    left, right = sorted((column_number(first[1]), column_number(last[1]))) if first[1] else (1, LAST_COLUMN)
    top, bottom = sorted((int(first[2]), int(last[2]))) if first[2] else (1, LAST_ROW)
    return Area(sheet, top, left, bottom, right) if top >= 1 and bottom <= LAST_ROW and right <= LAST_COLUMN else None


def parse_area(text: str, sheet: str | None = None) -> Area | None:
    """Reads one rectangle, such as 'My sheet'!$A$1:$B$2. Without a sheet's name it lies on `sheet`."""
    if match := _ON_SHEET.fullmatch(text):
        return parse_a1(match[2] or match[1].replace("''", "'"), match[3])
    return None if sheet is None else parse_a1(sheet, text)
