"""From cells to the arguments of the risk and pricing models, which then name those cells in their faults."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from xlsolver.finance.given import Given
from xlsolver.finance.headers import MATRICES
from xlsolver.matrix import Floats
from xlsolver.notes import note
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.search import Header, read_body
from xlsolver.tables.summary_rows import IF_A_SUMMARY, is_summary, may_be_summary, mentions_total
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, as_text, is_blank


def as_given(block: Block, faults: Faults, blank: float | None) -> Given:
    return Given(str(block), block.numbers(faults, blank), block.where)


def find_matrices(book: Cells, sheet: str, taken: Sequence[Header]) -> list[Header]:
    """A corner has nothing on its left, and only labels on its right."""
    headers = []
    for cell, text in book.texts(sheet).items():
        if len(text) > 20 or not MATRICES.columns.find(text) or any(header.area.holds(cell) for header in taken):
            continue
        (row,) = book.values(Cell(sheet, cell.row, 1).area(1, book.extent(sheet).right + 2))
        labels = row[cell.column - 1 :]
        labels = labels[: next(place for place in range(len(labels)) if all(map(is_blank, labels[place : place + 2])))]
        if labels[1:] and isinstance(labels[-1], str) and all(map(is_blank, row[: cell.column - 1][-1:])):
            headers.append(Header(MATRICES, cell.area(1, len(labels)), [as_text(label) for label in labels]))
    return headers


class LabelledGrid:
    """A table with labels along its top and down its left. Captions, totals and blank lines are left out."""

    def __init__(self, book: Cells, header: Header, others: Sequence[Header], settings: Sequence[Cell]) -> None:
        self.header = header
        self.area, body = read_body(book, header, others, settings, ("scenarios", "quotes", "bids", "asks"))
        self._body = body
        self._rows = [
            row for row, values in enumerate(body) if not (all(map(is_blank, values)) or is_summary(values[0]))
        ]
        self.labels = [as_text(body[row][0]) or f"Row {self.area.top + row}" for row in self._rows]
        self.columns = [
            place
            for place, text in enumerate(header.texts)
            if place and (text or any(not is_blank(body[row][place]) for row in self._rows))
        ]

    def check_ends(self, faults: Faults) -> None:
        """Summaries stand at either end, where a row with no label among labelled ones is suspect too."""
        labels = [self._body[row][0] for row in self._rows]
        is_lone_blank = len(labels) > 2 and sum(map(is_blank, labels)) == 1

        def is_suspect(place: int) -> bool:
            label = labels[place]
            return may_be_summary(label) or mentions_total(label) or (is_lone_blank and is_blank(label))

        places, cure = range(len(labels)), f"{IF_A_SUMMARY} If it is a scenario, give it another label."
        for place in sorted({*takewhile(is_suspect, places), *takewhile(is_suspect, reversed(places))}):
            faults.bad_value(self.area.cell(self._rows[place], 0), labels[place], cure)
        is_word = [isinstance(label, str) and not any(map(str.isdigit, label)) for label in labels]
        if is_word[-1] and 4 * sum(is_word) <= len(labels) and not is_suspect(-1):
            note(
                f'"{labels[-1]}" at {self.area.cell(self._rows[-1], 0)} counts as a scenario. If it is none, move '
                "it out from under the table.",
                self.area.cell(self._rows[-1], 0),
            )

    def given(self, name: str, columns: Sequence[int], faults: Faults, blank: float | None = None) -> Given:
        def where(position: int) -> str:
            row, column = divmod(position, len(columns))
            return f"{self.area.cell(self._rows[row], columns[column])} ({self.header.texts[columns[column]]})"

        is_run = list(columns) == list(range(columns[0], columns[-1] + 1)) if columns else False
        rows: list[list[CellValue]] = [
            self._body[row][columns[0] : columns[-1] + 1] if is_run else [self._body[row][place] for place in columns]
            for row in self._rows
        ]
        values: Floats = Block(name, rows, locate=where).numbers(faults, blank) if columns else np.empty((0, 0))
        return Given(
            f"{name} at {self.header.area.cell(0, 0)}",
            values,
            where,
            self.labels,
            [self.header.texts[place] for place in columns],
        )
