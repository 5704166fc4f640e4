"""Names a cell as Excel's reports do: the nearest text to its left, then the nearest text above it."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Sequence

from xlsolver.formulas.source import Lazy, Source
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import SerialDate, as_text

# Dates name the days of a plan. They are looked for at the left edge and the top of the sheet.
_DATE_COLUMNS, _DATE_ROWS = 4, 30
_LONGEST_LABEL = 60
_WORDLESS = re.compile(r"[\s<>=≤≥≦≧⩽⩾+*/:|_-]*")

_Line = list[tuple[int, str]]


def labels(source: Source, sheet: str, variables: Collection[Cell], *lists: Sequence[Cell]) -> list[list[str]]:
    """For each list of cells. A label that would repeat in its list gets the cell's address too."""
    headings = Lazy[str, tuple[dict[int, _Line], ...]](lambda name: _headings(source, name, variables))
    named = []
    for cells in lists:
        texts = []
        for name, row, column in cells:
            rows, columns = headings[name]
            texts.append(f"{_before(rows.get(row), column)} {_before(columns.get(column), row)}".strip())
        counts = Counter(texts)
        named.append(
            [
                text
                if text and counts[text] == 1
                else f"{text} ({at})"
                if (at := cell.seen_from(sheet)) and text
                else at
                for text, cell in zip(texts, cells, strict=True)
            ]
        )
    return named


def _before(line: _Line | None, position: int) -> str:
    place = bisect_left(line, (position,)) if line else 0
    return line[place - 1][1] if line and place else ""


def _headings(source: Source, sheet: str, variables: Collection[Cell]) -> tuple[dict[int, _Line], dict[int, _Line]]:
    """What could name a cell, by row and by column."""
    rows: dict[int, _Line] = {}
    columns: dict[int, _Line] = {}
    spans = {area.cell(0, 0): area for area in source.book.merged(sheet)}
    extent = source.extents[sheet]
    for cell, text in source.book.texts(sheet).items():
        if not _WORDLESS.fullmatch(text) and cell not in variables:
            label = as_text(text)
            label = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
            _, top, left, bottom, right = spans.get(cell) or (*cell, *cell[1:])
            for row in range(top, min(bottom, extent.bottom) + 1):
                rows.setdefault(row, []).append((right, label))
            # A paragraph across the sheet heads no column.
            is_prose = right > left and len(as_text(text)) > _LONGEST_LABEL
            for column in range(left, right + 1):
                columns.setdefault(column, []).append((bottom, "" if is_prose else label))
    for row, column, label in _dates(source, extent._replace(right=min(extent.right, _DATE_COLUMNS))):
        rows.setdefault(row, []).append((column, label))
    top_dates = _dates(source, extent._replace(bottom=min(extent.bottom, _DATE_ROWS)))
    per_row = Counter(row for row, _, _ in top_dates)
    for row, column, label in top_dates:
        if per_row[row] > 2:
            columns.setdefault(column, []).append((row, label))
    for line in (*rows.values(), *columns.values()):
        line.sort()
    return rows, columns


def _dates(source: Source, area: Area) -> list[tuple[int, int, str]]:
    return [
        (row, column, as_text(value))
        for row, values in enumerate(source.book.values(area), area.top)
        for column, value in enumerate(values, area.left)
        if isinstance(value, SerialDate)
    ]
