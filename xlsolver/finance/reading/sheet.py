"""The parts of a risk model's sheet. It notes which are asked for, so that none is passed over in silence."""

from functools import cached_property

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.given import Given
from xlsolver.finance.headers import ASSETS, GROUPS, MATRICES, MODELS, SETTINGS, SPECIAL_COLUMNS
from xlsolver.finance.reading.grids import LabelledGrid, find_matrices
from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.headers import REMARKS
from xlsolver.tables.reader import TableReader
from xlsolver.tables.search import find_headers
from xlsolver.tables.specs import Entry, TableSpec
from xlsolver.tables.summary_rows import is_summary, may_be_summary
from xlsolver.workbook.address import Area, quote_sheet
from xlsolver.workbook.protocol import Cells

# Above these, a plain number more likely has lost its % sign.
_LIKELY_WEIGHT, _LIKELY_RETURN = 3.0, 0.9


class RiskSheet:
    def __init__(self, book: Cells, sheet: str) -> None:
        self.sheet, self.faults = sheet, Faults()
        tables = find_headers(book, sheet, [ASSETS, GROUPS])
        corners = find_matrices(book, sheet, tables)
        headers = [*tables, *corners]
        reader = TableReader(book, sheet, {sheet: headers}, SETTINGS, self.faults)
        self._inputs = inputs = reader.inputs
        for spec in (ASSETS, GROUPS):
            reader.read_table(spec, [sheet])
        self._matrices: dict[str | None, LabelledGrid] = {}
        for header in corners:
            matrix = LabelledGrid(book, header, headers, list(reader.labels[sheet]))
            if (first := self._matrices.setdefault(MATRICES.columns.find(header.texts[0]), matrix)) is not matrix:
                self.faults.add(f"{first.header.area} and {header.area} head the same table. Join them, or remove one.")
        reader.read_settings(sheet, [area for _, area in self.sources()])
        self.entries = Entries(inputs, self.faults)
        self.name = self.entries.word(inputs.setting("Risk model"), MODELS)
        self.faults.raise_any()
        self._asked = {"Risk model", "Asset"}

    def sources(self) -> list[tuple[str, Area]]:
        matrices = [
            (str(name), matrix.header.area._replace(bottom=matrix.area.bottom))
            for name, matrix in self._matrices.items()
        ]
        return [*matrices, *self._inputs.sources()]

    def setting(self, name: str, absent: float | None = None, is_rate: bool = False) -> Given | float | None:
        self._asked.add(name)
        if (entry := self._inputs.setting(name)).is_blank:
            return absent
        value = self.entries.rate(entry, [], _LIKELY_RETURN) if is_rate else self.entries.number(entry)
        return Given(name, np.array(value), lambda _: entry.where)

    def asset(self, setting: str) -> str | None:
        self._asked.add(setting)
        entry = self._inputs.setting(setting)
        return None if entry.is_blank else self.entries.member(entry, self.asset_names, "Scenario")

    def weight(self, entry: Entry, blank: float) -> float:
        return self.entries.rate(entry, [], _LIKELY_WEIGHT, blank)

    def rows(self, spec: TableSpec) -> list[dict[str, Entry]]:
        self._asked.add(spec.name)
        return self._inputs.rows(spec)

    def asset_rows(self, *columns: str) -> dict[str, dict[str, Entry]]:
        self._asked.update(columns)
        rows = self.rows(ASSETS)
        self.entries.unique_names([row["Asset"] for row in rows])
        return {name: row for row in rows if (name := self.entries.member(row["Asset"], self.asset_names, "Scenario"))}

    def _matrix(self, corner: str) -> LabelledGrid:
        self._asked.add(corner)
        if corner not in self._matrices or not self._matrices[corner].labels:
            raise ModelError(
                f"The sheet {quote_sheet(self.sheet)} has no table with {corner} in its top left cell, names along "
                f"the top and numbers below. `xlsolver new {self.name} example.xlsx` shows one."
            )
        return self._matrices[corner]

    def quotes(self, corner: str) -> Given | None:
        if corner == "Ask" and corner not in self._matrices:
            return None
        matrix = self._matrix(corner)
        columns = [place for place in matrix.columns if not REMARKS.find(matrix.header.texts[place])]
        quotes = matrix.given("The quotes", columns, self.faults, np.nan)
        rows, across = ([str(label).upper() for label in axis or ()] for axis in (quotes.rows, quotes.columns))
        return quotes._replace(rows=rows, columns=across)

    @cached_property
    def _columns(self) -> tuple[dict[str, int], dict[str, int]]:
        """The scenario table's columns by name: those of assets, and the others."""
        matrix, assets, special, seen = self._matrix("Scenario"), dict[str, int](), dict[str, int](), set[str]()
        matrix.check_ends(self.faults)
        for place in matrix.columns:
            text, cell = matrix.header.texts[place], matrix.header.area.cell(0, place)
            name = SPECIAL_COLUMNS.find(text) or text
            if not text or name.casefold() in seen:
                self.faults.bad_value(cell, text, "Give each column a name of its own.")
            elif SPECIAL_COLUMNS.find(text):
                special[name] = place
            elif meant := SPECIAL_COLUMNS.near(text):
                self.faults.bad_value(cell, text, f"If that means {meant}, type it so. If it is an asset, rename it.")
            elif may_be_summary(text):
                self.faults.bad_value(cell, text, "If that column is no asset, head it Note. If it is one, rename it.")
            elif is_summary(text):
                note(f'The column "{text}" at {cell} is not used. If it is an asset, give it a longer name.', cell)
            elif not REMARKS.find(text):
                assets[name] = place
            seen.add(name.casefold())
        return assets, special

    @property
    def asset_names(self) -> list[str]:
        return list(self._columns[0])

    def scenarios(self) -> Given:
        return self._matrix("Scenario").given("The table", list(self._columns[0].values()), self.faults)

    def column(self, name: str) -> Given:
        self._asked.add(name)
        matrix = self._matrix("Scenario")
        if name not in self._columns[1]:
            raise ModelError(*self.faults.messages, f"The table at {matrix.header.area} has no column {name}. Add it.")
        return matrix.given(f"The column {name}", [self._columns[1][name]], self.faults)._replace(
            rows=None, columns=None
        )

    def probabilities(self) -> Given | None:
        return self.column("Probability") if "Probability" in self._columns[1] else None

    def finish(self) -> None:
        """Raises all faults. A filled-in setting, table or column that this model has no use for is one."""
        inputs = self._inputs
        unused = [
            entry.where for name, entry in inputs.settings.items() if name not in self._asked and not entry.is_blank
        ]
        unused += [
            entry.where
            for row in inputs.rows(ASSETS)
            for name, entry in row.items()
            if name not in self._asked and not entry.is_blank
        ][:1]
        unused += [
            f"The table at {table.place}"
            for name, table in inputs.tables.items()
            if name not in self._asked and table.rows
        ]
        unused += [
            f"The table at {matrix.header.area}" for name, matrix in self._matrices.items() if name not in self._asked
        ]
        if "Scenario" in self._asked:
            unused += [f"The column {name}" for name in self._columns[1] if name not in self._asked]
        self.faults.add(
            *(f"{what} plays no part in the model {self.name}. Remove it, or change the Risk model." for what in unused)
        )
        self.faults.raise_any()
