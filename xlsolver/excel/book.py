"""The workbook that is open in Excel, as a host of the Workbook protocol."""

from collections.abc import Iterator, Mapping, Sequence, Set
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.excel.blocks import Entries, enter, filled_blocks, read_values
from xlsolver.excel.drawing import draw
from xlsolver.excel.host import Host, area_at
from xlsolver.excel.linked import saved_copy
from xlsolver.excel.names import listed_name
from xlsolver.excel.values import rows_of
from xlsolver.notes import note
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import ExcelTable, Formula, Name
from xlsolver.workbook.rows import extent_of, texts_of, values_in
from xlsolver.workbook.values import EPOCH_1900, EPOCH_1904, CellValue, Grid
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.limits import MOST_CELLS


class SheetState(NamedTuple):
    has_cells: bool
    protected: bool


class BookState(NamedTuple):
    epoch: datetime
    sheets_locked: bool
    active_sheet: str


class _Sheet:
    """Read in a few large blocks and kept, since a call to Excel takes as long as thousands of cells."""

    def __init__(self, host: Host, name: str, has_cells: bool) -> None:
        self._host, self._name, self._has_cells = host, name, has_cells

    @cached_property
    def blocks(self) -> list[Area]:
        return list(filled_blocks(self._host, *self._host.areas("used", self._name))) if self._has_cells else []

    @cached_property
    def rows(self) -> dict[int, list[CellValue]]:
        if sum(block.size for block in self.blocks) > MOST_CELLS:
            raise ModelError(f"The sheet {quote_sheet(self._name)} has over {MOST_CELLS:,} cells. Move some elsewhere.")
        rows: dict[int, list[CellValue]] = {}
        for block in self.blocks:
            for number, values in enumerate(read_values(self._host, block), block.top):
                if values.count(None) < len(values):
                    while values[-1] is None:
                        values.pop()
                    row = rows.setdefault(number, [])
                    row += [None] * (block.left - 1 - len(row)) + values
        return rows

    @cached_property
    def texts(self) -> dict[Cell, str]:
        return texts_of(self._name, self.rows)

    @cached_property
    def formulas(self) -> dict[Cell, Formula]:
        if self.blocks and self._host.holds("hides formulas", self._name):
            raise ModelError(
                f"The sheet {quote_sheet(self._name)} is protected and hides its formulas. "
                "Choose Review > Unprotect Sheet, and try again."
            )
        formulas = {cell: Formula(text[1:], cell) for cell, text in self._formula_texts()}
        for array in self._host.areas("arrays", self._name) if formulas else ():
            if first := formulas.get(array.cell(0, 0)):
                formulas |= dict.fromkeys(array.cells(), first._replace(array=array))
        return formulas

    @cached_property
    def merged(self) -> list[Area]:
        return self._host.areas("merged", self._name) if self._has_cells else []

    def _formula_texts(self) -> Iterator[tuple[Cell, str]]:
        """Text such as =< starts like a formula, but is also its cell's value."""
        for block in self.blocks:
            for down, row in enumerate(rows_of(self._host.cells(block).formula, block.width)):
                for across, text in enumerate(row):
                    if isinstance(text, str) and text.startswith("="):
                        cell = block.cell(down, across)
                        if self.texts.get(cell) != text:
                            yield cell, text


class LiveBook:
    """Serves one click: what it has read, it keeps until it writes."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self._read: dict[str, _Sheet] = {}

    @cached_property
    def state(self) -> BookState:
        [[is_1904, sheets_locked, active_sheet]] = self.host.job("book")
        return BookState(EPOCH_1904 if is_1904 else EPOCH_1900, bool(sheets_locked), active_sheet)

    @property
    def epoch(self) -> datetime:
        return self.state.epoch

    @cached_property
    def sheets(self) -> dict[str, SheetState]:
        return {name: SheetState(bool(cells), bool(protected)) for name, cells, protected in self.host.job("sheets")}

    def sheet_names(self) -> Sequence[str]:
        return list(self.sheets)

    def names(self) -> Sequence[Name]:
        return self._names

    def tables(self) -> Sequence[ExcelTable]:
        return self._tables

    def extent(self, sheet: str) -> Area:
        return extent_of(sheet, self._sheet(sheet).rows)

    def values(self, area: Area) -> Grid:
        return values_in(area, self._sheet(area.sheet).rows, MOST_CELLS)

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        return self._sheet(sheet).texts

    def formulas(self, sheet: str) -> Mapping[Cell, Formula]:
        return self._sheet(sheet).formulas

    def merged(self, sheet: str) -> Sequence[Area]:
        return self._sheet(sheet).merged

    def hidden_rows(self, sheet: str) -> Set[int]:
        return {int(row) for (row,) in self.host.job("hidden rows", sheet)}

    def linked_values(self, book: str, area: Area) -> Grid | None:
        """What this workbook remembers of another. `book` is the name in a reference such as [Rates.xlsx]S!B2."""
        values = None if self._copy is None else self._copy.linked_values(book, area)
        if values is None:
            note(
                f"The values from {book} cannot be read in a workbook that is .xls, .xlsb or encrypted, or that links "
                "to two files of that name. Put each such link in a cell of its own, and refer to that cell."
            )
        return values

    def write(self, area: Area, values: Entries) -> None:
        self._read.clear()
        enter(self.host, area, values)

    def put_page(self, page: Page) -> None:
        epoch = self.epoch
        self.forget()
        draw(self.host, page, epoch)
        for name, area in page.names.items():
            self.define(Name(name, area._replace(sheet=page.name).absolute, page.name))

    def define(self, name: Name) -> None:
        vars(self).pop("_names", None)
        self.host.job("define", name.scope or "", name.name, f"={name.refers_to}", name.hidden)

    def forget(self) -> None:
        """Drops all that was read."""
        self._read.clear()
        for kept in ("state", "sheets", "_names", "_tables", "_copy"):
            vars(self).pop(kept, None)

    @cached_property
    def _copy(self) -> XlsxBook | None:
        return saved_copy(self.host)

    @cached_property
    def _names(self) -> list[Name]:
        (address,), *listed = self.host.job("names")
        active = area_at("", address).cell(0, 0)
        return [listed_name(name, refers_to, bool(hidden), active) for name, refers_to, hidden in listed]

    @cached_property
    def _tables(self) -> list[ExcelTable]:
        return [
            ExcelTable(name, area_at(sheet, address), tuple(columns), int(headers or 0), int(totals or 0))
            for name, sheet, address, headers, totals, *columns in self.host.job("tables")
        ]

    def _sheet(self, name: str) -> _Sheet:
        if name not in self._read:
            self._read[name] = _Sheet(self.host, name, self.sheets[name].has_cells)
        return self._read[name]
