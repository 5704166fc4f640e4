"""Gathers a planner's tables and settings, which may share one sheet or have a sheet each."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlsolver.tables.blocks import Faults
from xlsolver.tables.search import Header, find_headers, only_table, read_table
from xlsolver.tables.settings import check_other_labels, find_labels, read_settings, warn_of_unused
from xlsolver.tables.specs import Inputs, TableSpec, Vocabulary, header_key
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.report_sheets import report_sheets

_SETTINGS_SHEETS = {"settings", "inputs", "assumptions", "parameters", "setup"}


class Planner(NamedTuple):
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
        is_whole = home in _sheets_with(headers, self.means)
        inputs, used = Inputs(f"the sheet {quote_sheet(home)}"), [home]
        labels = {sheet: find_labels(book, sheet, self.settings, found) for sheet, found in headers.items()}
        for spec in self.specs:
            sheets = [home] if home in _sheets_with(headers, spec) else free
            tables = [
                read_table(book, header, headers[sheet], list(labels[sheet]), faults)
                for sheet in sheets
                for header in headers[sheet]
                if header.spec is spec
            ]
            if table := only_table(tables, faults):
                inputs.tables[spec.name] = table
                used += [table.area.sheet] if table.area and not is_whole else []
        used += [sheet for sheet in free if header_key(sheet) in _SETTINGS_SHEETS]
        for sheet in dict.fromkeys(used):
            inputs.settings = read_settings(book, labels[sheet], headers[sheet], faults) | inputs.settings
            check_other_labels(
                book, sheet, self.settings, labels[sheet], [area for _, area in inputs.sources()], inputs, faults
            )
        for sheet in free:
            warn_of_unused(book, labels[sheet], inputs)
        return inputs


def _sheets_with(headers: Mapping[str, Sequence[Header]], spec: TableSpec) -> list[str]:
    return [sheet for sheet, found in headers.items() if any(header.spec is spec for header in found)]
