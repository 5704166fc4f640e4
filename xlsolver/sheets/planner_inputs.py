"""Gathers a planner's tables and settings, which may share one sheet or have a sheet each."""

import logging
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlsolver.cells.address import Cell, quote_sheet
from xlsolver.cells.values import is_blank
from xlsolver.errors import one_of
from xlsolver.sheets.blocks import Faults
from xlsolver.sheets.report_sheets import report_sheets
from xlsolver.sheets.table_search import Header, find_headers, read_table
from xlsolver.sheets.tables import Entry, Inputs, Table, TableSpec, Vocabulary, header_key
from xlsolver.sheets.workbook import Cells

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
        labels = {sheet: self._labels(book, sheet, found) for sheet, found in headers.items()}
        for spec in self.specs:
            sheets = [home] if home in _sheets_with(headers, spec) else free
            tables = [
                read_table(book, header, headers[sheet], list(labels[sheet]), faults)
                for sheet in sheets
                for header in headers[sheet]
                if header.spec is spec
            ]
            if table := _only(tables, faults):
                inputs.tables[spec.name] = table
                used += [table.area.sheet] if table.area and not is_whole else []
        used += [sheet for sheet in free if header_key(sheet) in _SETTINGS_SHEETS]
        for sheet in dict.fromkeys(used):
            inputs.settings = self._settings(book, labels[sheet], faults) | inputs.settings
            self._check_other_labels(book, sheet, labels[sheet], inputs, faults)
        return inputs

    def _labels(self, book: Cells, sheet: str, headers: Sequence[Header]) -> dict[Cell, str]:
        """A setting's label has nothing on its left, so it is neither a header nor a remark in a row."""
        return {
            cell: name
            for cell, text in book.texts(sheet).items()
            if (name := self.settings.find(text))
            and not any(header.area.holds(cell) for header in headers)
            and (cell.column == 1 or is_blank(book.values(cell._replace(column=cell.column - 1).area())[0][0]))
        }

    def _settings(self, book: Cells, labels: Mapping[Cell, str], faults: Faults) -> dict[str, Entry]:
        found: dict[str, Entry] = {}
        for label, name in labels.items():
            text, beside, further = book.values(label.area(1, 3))[0]
            # A label that is too long for its cell often has the next one left empty.
            step = 2 if is_blank(beside) and not is_blank(further) and not isinstance(further, str) else 1
            cell = label._replace(column=label.column + step)
            if name in found:
                faults.add(f"{found[name].cell} and {cell} both give {name}. Keep one.")
            found[name] = Entry(further if step == 2 else beside, f"{cell} ({name})", str(text), cell)
        return found

    def _check_other_labels(
        self, book: Cells, sheet: str, labels: Mapping[Cell, str], inputs: Inputs, faults: Faults
    ) -> None:
        """Passing over a misspelt setting would plan for another case than the user's."""
        areas = [table.area for table in inputs.tables.values() if table.area]
        for cell, text in book.texts(sheet).items():
            if (
                cell in labels
                or any(area.holds(cell) for area in areas)
                or is_blank(book.values(cell.area(1, 2))[0][1])
            ):
                continue
            if (meant := self.settings.near(text)) and meant not in inputs.settings:
                faults.bad_value(cell, text, f"If that means {meant}, type it so, with nothing on its left.")
            elif (
                any(cell._replace(row=cell.row + step) in labels for step in (-1, 1)) and header_key(text) != "setting"
            ):
                choices = one_of(self.settings.fields)
                logging.getLogger("xlsolver").warning('"%s" at %s is not used. A setting is %s.', text, cell, choices)


def _sheets_with(headers: Mapping[str, Sequence[Header]], spec: TableSpec) -> list[str]:
    return [sheet for sheet, found in headers.items() if any(header.spec is spec for header in found)]


def _only(tables: Sequence[Table], faults: Faults) -> Table | None:
    """A header repeated straight below its table, as for printing, carries that table on."""
    filled = [table for table in tables if table.rows] or tables[:1]
    for table in filled[1:]:
        first = filled[0]
        if first.area and table.area and table.area[:3] == (first.area.sheet, first.area.bottom + 1, first.area.left):
            first.rows, first.area = first.rows + table.rows, first.area._replace(bottom=table.area.bottom)
        else:
            faults.add(
                f"{first.place} and {table.place} each start a {table.spec.name} table. Join them, or remove one."
            )
    return filled[0] if filled else None
