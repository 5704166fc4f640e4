"""A sheet seen so that time runs along its lines, whether those are rows or columns."""

import math
from collections.abc import Sequence
from functools import cached_property

from xlsolver.planners.cash.forecasts.books import fences
from xlsolver.tables.numbers import NotANumber, decimal_mark, to_number
from xlsolver.workbook.address import LAST_ROW, Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, SerialDate, as_text, is_blank

_DASHES = set("-–—")


class View:
    """Lines, and places along them, count from 0."""

    def __init__(self, book: Cells, sheet: str, is_across: bool) -> None:
        self.book, self.sheet, self.is_across = book, sheet, is_across
        grid = book.values(book.extent(sheet))
        self.lines: list[Sequence[CellValue]] = list(grid) if is_across else list(zip(*grid, strict=True))
        self.length, self.own_lines = len(self.lines[0]), len(self.lines)
        self._borrowed: dict[int, tuple[Area, int]] = {}

    def fence_after(self, cell: Cell) -> int:
        """The first row under the cell in which one of the plan's own tables starts, counted from 0."""
        tops = (
            area.top
            for area in fences(self.book, self.sheet)
            if area.top > cell.row and area.left <= cell.column <= area.right + 1
        )
        return min(tops, default=LAST_ROW) - 1

    @cached_property
    def mark(self) -> str | None:
        return decimal_mark(text for text in self.book.texts(self.sheet).values() if "," in text or "." in text)

    def value(self, line: int, place: int) -> CellValue:
        return self.lines[line][place] if 0 <= line < len(self.lines) and 0 <= place < len(self.lines[line]) else None

    def text(self, line: int, place: int) -> str:
        return as_text(value) if isinstance(value := self.value(line, place), str) else ""

    def number(self, line: int, place: int) -> float | None:
        """None for a blank, and NaN for what is no number."""
        if type(value := self.value(line, place)) is float:
            return value
        if is_blank(value):
            return None
        if isinstance(value, str) and value.strip(" $£€\xa0") in _DASHES:
            return 0.0
        try:
            return math.nan if isinstance(value, SerialDate) else to_number(value, self.mark)
        except NotANumber:
            return math.nan

    def cell(self, line: int, place: int) -> Cell:
        if line in self._borrowed:
            area, start = self._borrowed[line]
            return area.cell(0, place - start) if area.height == 1 else area.cell(place - start, 0)
        return Cell(self.sheet, line + 1, place + 1) if self.is_across else Cell(self.sheet, place + 1, line + 1)

    def locate(self, cell: Cell) -> tuple[int, int]:
        """The line and the place."""
        return (cell.row - 1, cell.column - 1) if self.is_across else (cell.column - 1, cell.row - 1)

    def area(self, line: int, span: range, last_line: int | None = None) -> Area:
        first, last = self.cell(line, span[0]), self.cell(line if last_line is None else last_line, span[-1])
        return Area(first.sheet, first.row, first.column, last.row, last.column)

    def borrow(self, area: Area, start: int) -> int:
        """Adds a row or a column from elsewhere as a new line, with its first cell at the place `start`."""
        self._borrowed[len(self.lines)] = area, start
        self.lines.append([None] * start + [value for row in self.book.values(area) for value in row])
        return len(self.lines) - 1
