"""Gathers a model's tables and settings, which may share one sheet or have a sheet each."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlsolver.tables.blocks import Faults
from xlsolver.tables.search import Header, find_headers, only_table, read_table
from xlsolver.tables.settings import check_other_labels, find_labels, read_settings, warn_of_unused
from xlsolver.tables.specs import Inputs, Table, TableSpec, Vocabulary, header_key
from xlsolver.workbook.address import Area, quote_sheet
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.report_sheets import report_sheets

_SETTINGS_SHEETS = {"settings", "inputs", "assumptions", "parameters", "setup"}


class TableReader:
    """Fills `inputs` for the model on `home`. `headers` has those of all tables, on every sheet that may be read."""

    def __init__(
        self, book: Cells, home: str, headers: Mapping[str, Sequence[Header]], settings: Vocabulary, faults: Faults
    ) -> None:
        self._book, self._headers, self._settings, self._faults = book, headers, settings, faults
        self.labels = {sheet: find_labels(book, sheet, settings, found) for sheet, found in headers.items()}
        self.inputs = Inputs(f"the sheet {quote_sheet(home)}")

    def read_table(self, spec: TableSpec, sheets: Sequence[str]) -> Table | None:
        tables = [
            read_table(self._book, header, self._headers[sheet], list(self.labels[sheet]), self._faults)
            for sheet in sheets
            for header in self._headers[sheet]
            if header.spec is spec
        ]
        if table := only_table(tables, self._faults):
            self.inputs.tables[spec.name] = table
        return table

    def read_settings(self, sheet: str, grids: Sequence[Area] = ()) -> None:
        """After the tables. A setting that is read already stands."""
        book, inputs, labels = self._book, self.inputs, self.labels[sheet]
        inputs.settings = read_settings(book, labels, self._headers[sheet], self._faults) | inputs.settings
        taken = [*grids, *(area for _, area in inputs.sources())]
        check_other_labels(book, sheet, self._settings, labels, taken, inputs, self._faults)


class PlannerTables(NamedTuple):
    needs: TableSpec
    """What must be met. The sheet that has this table is the model's."""
    means: TableSpec
    """What can meet it. Its headers are what tells a planner from any other table."""
    others: Sequence[TableSpec]
    settings: Vocabulary

    @property
    def specs(self) -> list[TableSpec]:
        return [self.means, self.needs, *self.others]

    def headers(self, book: Cells) -> dict[str, list[Header]]:
        ours = report_sheets(book)
        sheets = [sheet for sheet in book.sheet_names() if sheet not in ours]
        if not any(find_headers(book, sheet, [self.means]) for sheet in sheets):
            return {}
        return {sheet: find_headers(book, sheet, self.specs) for sheet in sheets}

    def find(self, book: Cells) -> list[str]:
        headers = self.headers(book)
        with_needs, with_means = _sheets_with(headers, self.needs), _sheets_with(headers, self.means)
        is_shared = any(sheet not in with_needs for sheet in with_means)
        return [sheet for sheet in with_needs if is_shared or sheet in with_means]

    def read(self, book: Cells, home: str, faults: Faults) -> Inputs:
        """What `home` lacks is taken from sheets that hold no model of their own."""
        headers = self.headers(book)
        free = [sheet for sheet in headers if sheet not in _sheets_with(headers, self.needs)]
        reader = TableReader(book, home, headers, self.settings, faults)
        used = [home]
        for spec in self.specs:
            table = reader.read_table(spec, [home] if home in _sheets_with(headers, spec) else free)
            if table and table.area and home not in _sheets_with(headers, self.means):
                used.append(table.area.sheet)
        for sheet in dict.fromkeys(used + [sheet for sheet in free if header_key(sheet) in _SETTINGS_SHEETS]):
            reader.read_settings(sheet)
        for sheet in free:
            warn_of_unused(book, reader.labels[sheet], reader.inputs)
        return reader.inputs


def _sheets_with(headers: Mapping[str, Sequence[Header]], spec: TableSpec) -> list[str]:
    return [sheet for sheet, found in headers.items() if any(header.spec is spec for header in found)]
