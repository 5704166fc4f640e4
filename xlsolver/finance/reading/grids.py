"""From cells to the arguments of the risk and pricing models, which then name those cells in their faults."""

import itertools
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xlsolver.finance.given import Given
from xlsolver.notes import note
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.bodies import read_body, refuse_other_table
from xlsolver.tables.currencies import check_block
from xlsolver.tables.entries import has_unit
from xlsolver.tables.links import formulas_on
from xlsolver.tables.looks import figures
from xlsolver.tables.meanings import is_statistic
from xlsolver.tables.remarks import is_remark, is_set_aside
from xlsolver.tables.row_labels import Wording, are_alike, wording
from xlsolver.tables.row_pattern import Line
from xlsolver.tables.specs import Entry, Header
from xlsolver.tables.summary_formulas import LineFormulas
from xlsolver.tables.summary_rows import IF_A_SUMMARY, Rows, data_rows
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue, Grid, as_text, is_blank

NO_HISTORY = "Give the real figure. If there is none, delete that row for all assets, or delete that asset's column."
_STRESS = re.compile("shock|spike|stress|crash|high|low|up|down", re.IGNORECASE)


def as_given(block: Block, faults: Faults, blank: float | None) -> Given:
    return Given(str(block), block.numbers(faults, blank), block.where)


class LabelledGrid:
    """A table with labels along its top and, mostly, down its left. Captions and blank lines are left out."""

    def __init__(
        self, book: Cells, header: Header, others: Sequence[Header], settings: Sequence[Cell], faults: Faults
    ) -> None:
        self.book, self.header = book, header
        self.area, self._body = read_body(book, header, others, settings, ("scenarios", "quotes", "bids", "asks"))
        refuse_other_table(self.area, self._body, header.texts[0] or "Scenario", faults)
        self.rows = [row for row, values in enumerate(self._body) if not all(map(is_blank, values))]
        self.label_column: int | None = 0
        self.columns = [
            place
            for place, text in enumerate(header.texts)
            if text or any(not is_blank(self._body[row][place]) for row in self.rows)
        ]

    @property
    def whole(self) -> Area:
        return self.header.area._replace(bottom=max(self.area.bottom, self.header.area.top))

    def label(self, row: int) -> CellValue:
        return None if self.label_column is None else self._body[row][self.label_column]

    def column(self, place: int, most: int | None = None) -> list[CellValue]:
        return [self._body[row][place] for row in self.rows[:most]]

    def has_extreme(self, name: str, value: float) -> bool:
        """Whether this is the least or the greatest figure of that column, to four decimals."""
        places = [place for place, text in enumerate(self.header.texts) if text.casefold() == name.casefold()]
        found = figures(self.column(places[0])) if places else []
        return bool(found) and any(abs(value - extreme(found)) < 1e-4 for extreme in (min, max))

    def cells(self, columns: Sequence[int], rows: Sequence[int]) -> Grid:
        if columns and list(columns) == list(range(columns[0], columns[-1] + 1)):
            return [self._body[row][columns[0] : columns[-1] + 1] for row in rows]
        return [[self._body[row][place] for place in columns] for row in rows]

    def leave_out_summaries(self, columns: Sequence[int], remarks: Sequence[int], faults: Faults) -> None:
        """`columns` hold the figures, and `remarks` any further labels."""
        if not remarks and are_alike(list(map(self.label, self.rows))) and not formulas_on(self.book, self.area.sheet):
            # None can be a summary, and a million cells need not be copied to find that out.
            return
        every = range(len(self._body))
        lines = list(map(Line, map(self.label, every), self.cells(columns, every), self.cells(remarks, every)))
        formulas, left = LineFormulas(self.book, self.area, columns), self.label_column or 0
        self.rows = data_rows(Rows.SCENARIOS, lines, formulas, lambda row: self.area.cell(row, left), faults)
        is_word = [isinstance(label := self.label(row), str) and not any(map(str.isdigit, label)) for row in self.rows]
        if is_word and is_word[-1] and 4 * sum(is_word) <= len(is_word):
            for row in itertools.compress(self.rows, is_word):
                if is_statistic(label := as_text(self.label(row))) and not _STRESS.search(label):
                    faults.bad_value(self.area.cell(row, left), label, f"{IF_A_SUMMARY} {Rows.SCENARIOS.value}")
            last = self.area.cell(self.rows[-1], left)
            note(
                f'"{self.label(self.rows[-1])}" at {last} counts as a scenario. If it is none, move it out from under '
                "the table.",
                last,
            )

    def given(
        self, name: str, columns: Sequence[int], faults: Faults, blank: float | None = None, if_missing: str = ""
    ) -> Given:
        def where(position: int) -> str:
            row, column = divmod(position, len(columns))
            return f"{self.area.cell(self.rows[row], columns[column])} ({self.header.texts[columns[column]]})"

        block = Block(name, self.cells(columns, self.rows), locate=where, if_missing=if_missing)
        if blank is None and if_missing != NO_HISTORY:
            check_block(block, faults)
        return Given(
            f"{name} at {self.header.area.cell(0, 0)}",
            block.numbers(faults, blank) if columns else np.empty((0, 0)),
            where,
            [as_text(self.label(row)) or f"Row {self.area.top + row}" for row in self.rows],
            [self.header.texts[place] for place in columns],
        )

    def square(self, name: str, each: str, faults: Faults) -> Given:
        """A table with the same names along its top and down its left. NaN is a blank."""
        down = {as_text(self.label(row)).casefold(): row for row in self.rows}
        texts = {place: text for place in self.columns if place and not is_set_aside(text := self.header.texts[place])}
        along = {
            text.casefold(): place for place, text in texts.items() if text.casefold() in down or not is_remark(text)
        }
        totals = [row for label, row in down.items() if label not in along and wording(label) is Wording.TOTAL]
        self.rows = [row for row in self.rows if row not in totals]
        cure = f"Give each {each} a row and a column, under one name. Move anything else out of the table."
        for label in sorted(along.keys() - down.keys()):
            faults.bad_value(self.header.area.cell(0, along[label]), texts[along[label]], cure)
        for row in (row for row in self.rows if as_text(self.label(row)).casefold() not in along):
            faults.bad_value(self.area.cell(row, 0), self.label(row), cure)
        return self.given(name, [place for place, text in texts.items() if text.casefold() in along], faults, np.nan)

    def typed_with_unit(self, places: Sequence[int]) -> NDArray[np.bool_]:
        """Which cells of these columns are text such as 5%."""
        found = np.zeros((len(self.rows), len(places)), np.bool_)
        rows, columns = ({line: at for at, line in enumerate(lines)} for lines in (self.rows, places))
        for cell, text in self.book.texts(self.area.sheet).items():
            row, column = rows.get(cell.row - self.area.top), columns.get(cell.column - self.area.left)
            if row is not None and column is not None:
                found[row, column] = has_unit(Entry(text, ""))
        return found
