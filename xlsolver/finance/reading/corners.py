"""Finds the tables that have labels along their top and numbers below, by their top left cell or by their shape."""

import itertools
from collections.abc import Iterator, Sequence

from xlsolver.finance.headers import MATRICES
from xlsolver.tables.looks import figures
from xlsolver.tables.specs import Header, Vocabulary
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, Grid, as_text, is_blank

_TOP_ROWS = 1000
_MOST_CELLS = 50_000


def find_matrices(book: Cells, sheet: str, taken: Sequence[Header], corners: Vocabulary) -> list[Header]:
    """A known corner has nothing on its left, and only labels on its right."""
    headers = []
    for cell, text in book.texts(sheet).items():
        if len(text) > 40 or not corners.find(text) or any(header.area.holds(cell) for header in taken):
            continue
        (row,) = book.values(Cell(sheet, cell.row, 1).area(1, book.extent(sheet).right + 2))
        labels = _up_to_a_gap(row[cell.column - 1 :])
        labels = _up_to_a_neighbour(labels, book.values(cell._replace(row=cell.row + 1).area(1, len(labels)))[0])
        are_labels = isinstance(labels[-1], str) or (len(labels) > 2 and all(map(_is_label, labels)))
        if labels[1:] and are_labels and all(map(is_blank, row[: cell.column - 1][-1:])):
            headers.append(Header(MATRICES, cell.area(1, len(labels)), [as_text(label) for label in labels]))
    return headers


def find_by_shape(book: Cells, sheet: str, taken: Sequence[Area], settings: Sequence[Cell]) -> list[Header]:
    """Whatever their corners hold, with the one that has most numbers first."""
    extent = book.extent(sheet)
    height = min(extent.bottom, _TOP_ROWS, max(60, _MOST_CELLS // extent.width))
    rows = book.values(Cell(sheet, 1, 1).area(height + 1, extent.right + 2))
    for area in (*taken, *(label.area(1, 3) for label in settings)):
        for values in rows[area.top - 1 : area.bottom]:
            values[area.left - 1 : area.right] = [None] * area.width
    found: list[tuple[int, Header]] = []
    for top, left, labels in _label_rows(rows):
        labels = _up_to_a_neighbour(labels, rows[min(top + 1, height)][left : left + len(labels)])
        right = left + len(labels)
        # Whole numbers head a table only where none has begun: further down, they are its payoffs.
        is_inside = any(head.area.left <= right and left < head.area.right for _, head in found)
        if is_inside and not all(isinstance(label, str) for label in labels if label):
            continue
        body = itertools.dropwhile(
            lambda values: not figures(values), (row[left:right] for row in rows[top + 1 : top + 4])
        )
        if (first := next(body, None)) is None or (top and len(figures(rows[top - 1][left:right])) > 1):
            continue
        if all(isinstance(value, str) or is_blank(value) for value in first) and len(figures(first)) < 2:
            continue
        filled = itertools.takewhile(any, (row[left:right] for row in rows[top + 2 :]))
        size = (1 + sum(1 for _ in filled)) * len(labels)
        if left and any(row[left - 1] is not None for row in rows[top + 1 : top + 3]):
            left, labels = left - 1, [None, *labels]
        area = Cell(sheet, top + 1, left + 1).area(1, len(labels))
        found.append((size, Header(MATRICES, area, [as_text(label) for label in labels])))
    return [header for _, header in sorted(found, key=lambda pair: -pair[0])]


def _label_rows(rows: Grid) -> Iterator[tuple[int, int, list[CellValue]]]:
    """Each run of two labels or more, with its row and column counted from 0."""
    for top, row in enumerate(rows):
        left = 0
        while (left := next((at for at in range(left, len(row)) if not is_blank(row[at])), len(row))) < len(row):
            labels = _up_to_a_gap(row[left:])
            if all(map(_is_label, labels)) and sum(not is_blank(label) for label in labels) > 1:
                yield top, left, labels
            left += len(labels)


def _up_to_a_gap(row: list[CellValue]) -> list[CellValue]:
    """One empty column does not end a table."""
    return row[: next((place for place in range(len(row)) if all(map(is_blank, row[place : place + 2]))), len(row))]


def _up_to_a_neighbour(labels: list[CellValue], below: list[CellValue]) -> list[CellValue]:
    """Past one empty column, a table that lists the same assets is another table."""
    names = {as_text(label).casefold() for label in labels} - {""}
    gaps = (place for place in range(2, len(labels) - 1) if is_blank(labels[place]))
    return labels[: next((gap for gap in gaps if as_text(below[gap + 1]).casefold() in names), len(labels))]


def _is_label(value: CellValue) -> bool:
    """Tokyo and Hong Kong number their shares."""
    if isinstance(value, str):
        return value.strip().isdecimal() or not figures([value])
    return value is None or (type(value) is float and value.is_integer() and value >= 0)
