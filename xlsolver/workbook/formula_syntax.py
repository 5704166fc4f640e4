"""The tree of a formula. References are relative, so that one tree serves every copy of a filled formula."""

from __future__ import annotations

import re
from typing import NamedTuple

from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, column_letters, column_number
from xlsolver.workbook.values import CellValue, Grid

TEXT = r'"(?:[^"]|"")*"'
QUOTED_SHEET = r"'(?:[^']|'')*'"
_ADDRESS = re.compile(
    rf"{TEXT}|{QUOTED_SHEET}|\[(?:'.|[^\]'])*\]|(?:(?<![\w.$\\])|(?<=:\.))(?:"
    r"(?P<column>\$?[A-Za-z]{1,3})(?P<row>\$?[0-9]{1,7})|(?P<columns>\$?[A-Za-z]{1,3}\.?:\.?\$?[A-Za-z]{1,3})"
    r"|(?P<rows>\$?[0-9]{1,7}\.?:\.?\$?[0-9]{1,7}))(?![\w(!\[$]|\.(?!:))"
)
_END = re.compile(r"[^.:]+")


class RowOrColumn(NamedTuple):
    """A row or a column: its number, or its distance from the formula's own."""

    number: int
    relative: bool

    @classmethod
    def of_row(cls, text: str, origin: int) -> RowOrColumn:
        return cls(int(text[1:]), False) if text[0] == "$" else cls(int(text) - origin, True)

    @classmethod
    def of_column(cls, text: str, origin: int) -> RowOrColumn:
        return cls(column_number(text[1:]), False) if text[0] == "$" else cls(column_number(text) - origin, True)

    def at(self, origin: int, last: int) -> int:
        """A relative name wraps round the edge of the sheet."""
        return (origin + self.number - 1) % last + 1 if self.relative else self.number


class Part(NamedTuple):
    """A piece of a formula as written in one cell, for messages."""

    text: str
    row: int
    column: int

    def at(self, row: int, column: int) -> str:
        """As it reads in another copy of the formula."""

        def moved_row(text: str) -> str:
            return text if text[0] == "$" else str(RowOrColumn.of_row(text, self.row).at(row, LAST_ROW))

        def moved_column(text: str) -> str:
            return (
                text
                if text[0] == "$"
                else column_letters(RowOrColumn.of_column(text, self.column).at(column, LAST_COLUMN))
            )

        def moved(match: re.Match[str]) -> str:
            if _is_cell(match):
                return moved_column(match["column"]) + moved_row(match["row"])
            if match["columns"] or match["rows"]:
                return _END.sub(lambda end: (moved_column if match["columns"] else moved_row)(end[0]), match[0])
            return match[0]

        return re.sub(r"_xl(?:fn|ws|pm|udf)\.", "", _ADDRESS.sub(moved, self.text))


class Constant(NamedTuple):
    value: CellValue | Grid
    """None for an argument left out."""


class Place(NamedTuple):
    """What stands before the "!"."""

    book: str | None = None
    sheet: str | None = None
    last_sheet: str | None = None


class Reference(NamedTuple):
    place: Place
    top: RowOrColumn
    left: RowOrColumn
    bottom: RowOrColumn
    right: RowOrColumn


class Named(NamedTuple):
    place: Place
    name: str


class TableReference(NamedTuple):
    table: str
    """Empty for the table in which the formula stands."""
    items: frozenset[str]
    """Such as "#this row"."""
    columns: tuple[str, ...]


class Call(NamedTuple):
    name: str
    """In capitals, without a prefix. The operators on references are called ":", "," and " "."""
    arguments: tuple[Node, ...]
    part: Part


class Chain(NamedTuple):
    """Operators of one precedence, applied from left to right."""

    first: Node
    rest: tuple[tuple[str, Node], ...]
    part: Part


Node = Constant | Reference | Named | TableReference | Call | Chain


class Pattern(NamedTuple):
    """The text of a formula with its relative rows taken out. Copies down a column have equal patterns."""

    form: str
    rows: tuple[int, ...]

    @classmethod
    def of(cls, text: str, row: int) -> Pattern:
        rows: list[int] = []

        def blanked(match: re.Match[str]) -> str:
            if match["rows"]:
                rows.extend(int(end) - row for end in _END.findall(match[0]) if end[0] != "$")
                return _END.sub(lambda end: end[0] if end[0][0] == "$" else "%d", match[0])
            if not _is_cell(match) or match["row"][0] == "$":
                return match[0]
            rows.append(int(match["row"]) - row)
            return match["column"] + "%d"

        return cls(_ADDRESS.sub(blanked, text.replace("%", "%%")), tuple(rows))

    def at(self, row: int) -> str:
        return self.form % tuple([row + distance for distance in self.rows])


def outline(text: str, row: int, column: int) -> str:
    """Equal for two formulas just if one is a copy of the other."""

    def relative(match: re.Match[str]) -> str:
        if _is_cell(match):
            return f"\0{RowOrColumn.of_row(match['row'], row)[:]}{RowOrColumn.of_column(match['column'], column)[:]}"
        return f"\0{match[0]}\0{column if match['columns'] else row}\0" if match.lastgroup else match[0]

    return _ADDRESS.sub(relative, text)


def is_on_sheet(column: str, row: str) -> bool:
    """ZZZ1 and A0 are names."""
    return column_number(column.lstrip("$")) <= LAST_COLUMN and 1 <= int(row.lstrip("$")) <= LAST_ROW


def _is_cell(match: re.Match[str]) -> bool:
    return bool(match["row"]) and is_on_sheet(match["column"], match["row"])
