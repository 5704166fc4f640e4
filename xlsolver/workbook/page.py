"""A whole sheet as data: a report or a template. It is built from the top down, and either host draws it."""

import math
import numbers
from collections.abc import Iterable, Sequence
from datetime import date
from operator import itemgetter
from typing import Any, NamedTuple

from xlsolver.notes import Note
from xlsolver.workbook import style as styles
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.chart import Chart
from xlsolver.workbook.number_formats import UNLIMITED, number_format, shared_decimals
from xlsolver.workbook.style import Style
from xlsolver.workbook.values import CellError, SerialDate

ROW_HEIGHT = 15.0
LONGEST_TEXT = 32_767


class Calculated(NamedTuple):
    """The only way to put a formula on a page: plain text that starts with "=" stays text."""

    formula: str
    """Without its "=", and without the name of its own sheet, which may change."""
    value: float | str | bool
    """The result to store, for programs that do not calculate."""


PageValue = float | str | bool | date | CellError | Calculated | None


class StyledValue(NamedTuple):
    value: PageValue
    style: Style


class Column(NamedTuple):
    header: str
    number_format: str | None = None
    """None picks one that shows every value."""
    choices: Sequence[str] = ()
    """A drop-down list for the column's cells."""


class Page:
    """`name` is the wanted name of the sheet. Areas are drawn on the sheet finally chosen, whatever they say."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.entries: dict[tuple[int, int], StyledValue] = {}
        self.paragraph_rows: list[int] = []
        self.charts: list[tuple[Cell, Chart]] = []
        self.choices: list[tuple[Area, Sequence[str]]] = []
        self.names: dict[str, Area] = {}
        self.widths: dict[int, float] = {}
        """In characters. A column not given here is made to fit."""
        self.least_widths: Sequence[float] = ()
        self.sections: list[int] = []
        """The rows at which a printed page may well begin."""
        self.next_row = 1

    def put(self, row: int, column: int, value: Any, style: Style = styles.PLAIN) -> Area:
        """Infinity shows as "no limit", and NaN as a blank."""
        plain = _plain(value)
        if isinstance(plain, date) and style.number_format == "General":
            style = style._replace(number_format=styles.DATE)
        self.entries[row, column] = StyledValue(plain, style)
        self.next_row = max(self.next_row, row + 1)
        return Area(self.name, row, column, row, column)

    def extent(self) -> Area:
        bottom, right = (max(map(itemgetter(axis), self.entries), default=1) for axis in (0, 1))
        return Area(self.name, 1, 1, bottom, right)

    def skip(self, rows: int = 1) -> None:
        self.next_row += rows

    def paragraph(self, text: str, style: Style = styles.NOTE) -> None:
        """Text that wraps across the width of the page."""
        self.paragraph_rows.append(self.next_row)
        self.put(self.next_row, 1, text, style._replace(wrap=True, align="left"))

    def title(self, text: str) -> None:
        self.paragraph(text, styles.TITLE)

    def notes(self, notes: Sequence[Note]) -> None:
        """They stand above the figures, where whoever signs will see them."""
        for text in dict.fromkeys(each.text for each in notes):
            self.paragraph(f"Note: {text}", styles.CAUTION)

    def heading(self, text: str, note: str = "") -> None:
        self.skip()
        self.sections.append(self.next_row)
        self.paragraph(text, styles.HEADING)
        if note:
            self.paragraph(note)

    def fact(self, label: str, value: Any, number_format: str | None = None, style: Style = styles.PLAIN) -> Area:
        """A label with its value beside it. Returns the value's cell."""
        row = self.put(self.next_row, 1, label, styles.LABEL).top
        return self._column(row, 2, [value], number_format, style._replace(align="right"))

    def table(
        self, columns: Sequence[Column | str], rows: Iterable[Sequence[Any]], style: Style = styles.BODY
    ) -> list[Area]:
        """Returns the cells under each header."""
        top, body, areas = self.next_row, list(rows), []
        for place, given in enumerate(columns):
            column = Column(given) if isinstance(given, str) else given
            values = [row[place] for row in body]
            kinds = {type(_shown(value)) for value in values}
            is_numeric = any(issubclass(kind, numbers.Real) for kind in kinds) or (str in kinds and UNLIMITED in values)
            # The indent keeps text clear of a number on its left.
            aligned = (
                style._replace(align="right")
                if is_numeric and place
                else style._replace(align="left", indent=min(place, 1))
            )
            self.put(top, place + 1, column.header, styles.HEADER._replace(align=aligned.align, indent=aligned.indent))
            areas.append(self._column(top + 1, place + 1, values, column.number_format, aligned))
            if column.choices:
                self.choices.append((areas[-1], column.choices))
        return areas

    def _column(self, top: int, column: int, values: Sequence[Any], fixed: str | None, style: Style) -> Area:
        plain = [_plain(value) for value in values]
        shown = [_shown(value) for value in plain]
        decimals = 0 if fixed else shared_decimals(value for value in shown if isinstance(value, float))
        formatted: dict[str | None, Style] = {None: style}
        for row, (value, number) in enumerate(zip(plain, shown, strict=True), top):
            code = fixed or (
                number_format(number, decimals)
                if type(number) is float
                else styles.DATE
                if isinstance(number, date)
                else None
            )
            if code not in formatted:
                formatted[code] = style._replace(number_format=str(code))
            self.entries[row, column] = StyledValue(value, formatted[code])
        self.next_row = max(self.next_row, top + len(values))
        return Area(self.name, top, column, top + len(values) - 1, column)

    def chart(self, chart: Chart) -> None:
        self.charts.append((self.reserve_chart(chart.height), chart))

    def reserve_chart(self, height: float = Chart._field_defaults["height"]) -> Cell:
        """Room for a chart above the table that it draws. Append (this cell, the chart) to `charts` later."""
        self.skip()
        self.sections.append(self.next_row)
        corner = Cell(self.name, self.next_row, 1)
        self.skip(math.ceil(height / ROW_HEIGHT))
        return corner


def _shown(value: Any) -> Any:
    return value.value if isinstance(value, Calculated) else value


def _plain(value: Any) -> PageValue:
    if type(value) is float and math.isfinite(value):
        return value + 0.0
    if type(value) is str:
        return value[:LONGEST_TEXT]
    if isinstance(value, SerialDate):
        return value.moment
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None if math.isnan(value) else UNLIMITED
    if value is None or isinstance(value, bool | date | CellError | Calculated):
        return value
    if isinstance(value, numbers.Real):
        return _plain(float(value))
    return str(value)[:LONGEST_TEXT]
