"""The parts of a risk model's sheet. It notes which are asked for, so that none is passed over in silence."""

import math
from functools import cached_property

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.given import Given
from xlsolver.finance.headers import (
    ASSETS,
    GROUPS,
    HOLDS,
    MEAN_VARIANCE,
    MODELS,
    ON_PAYOFFS,
    PRICED,
    SETTINGS,
    SQUARES,
    Layout,
)
from xlsolver.finance.reading.grids import NO_HISTORY, LabelledGrid
from xlsolver.finance.reading.names import asset_names, currency_names
from xlsolver.finance.reading.places import Places
from xlsolver.finance.reading.scenarios import ScenarioColumns
from xlsolver.finance.returns import Holds, ReturnsReader, without_unit
from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.reader import TableReader
from xlsolver.tables.settings import find_labels, read_settings
from xlsolver.tables.specs import Entry, Inputs, TableSpec
from xlsolver.workbook.address import Area, quote_sheet
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import as_text

# Above these, a plain number more likely has lost its % sign.
_LIKELY_WEIGHT, _LIKELY_RETURN = 3.0, 0.9
_SAY = 'add the setting Table holds, with "{}" beside it'


class RiskSheet:
    def __init__(self, book: Cells, sheet: str) -> None:
        self.sheet, self.faults = sheet, Faults()
        self._layout = Layout()
        self._places = Places(book, sheet, self._layout)
        self.name = self._model_name(book)
        if self.name == "mean-variance":
            self._layout, self._places = MEAN_VARIANCE, Places(book, sheet, MEAN_VARIANCE)
        places = self._places
        self.main_corner = "Rates" if self.name == "fx" else places.main_corner()
        corners = places.matrices(self.main_corner, self.faults)
        self._reader = reader = TableReader(book, sheet, places.headers, self._layout.settings, self.faults)
        self._inputs = reader.inputs
        self._matrices = {
            corner: LabelledGrid(
                book, head, places.headers[head.area.sheet], list(reader.labels[head.area.sheet]), self.faults
            )
            for corner, head in corners.items()
        }
        self._statistics = places.drop_statistics(self._matrices["Scenario"]) if "Scenario" in self._matrices else []
        self._read_tables()
        reader.read_settings([sheet, *(header.area.sheet for header in corners.values())], places.free)
        for name, area in self.sources():
            if area.sheet != sheet and name not in self._inputs.settings:
                note(f"The {name} table is read from {area}.", area)
        self.entries = Entries(self._inputs, self.faults)
        self.faults.raise_any()
        self._asked = {"Risk model", "Asset"}

    def _model_name(self, book: Cells) -> str | None:
        headers = self._places.headers[self.sheet]
        labels = find_labels(book, self.sheet, SETTINGS, headers)
        marker = {cell: name for cell, name in labels.items() if name == "Risk model"}
        inputs = Inputs(f"the sheet {quote_sheet(self.sheet)}", {}, read_settings(book, marker, headers, self.faults))
        if not marker:
            raise ModelError(f"On {inputs.place}, the label Risk model has something on its left. Clear that cell.")
        name = Entries(inputs, self.faults).word(inputs.setting("Risk model"), MODELS)
        self.faults.raise_any()
        return name

    def _read_tables(self) -> None:
        """One on another sheet is the model's if it speaks of the model's assets, and has a column that it uses."""
        headers = [text.casefold() for matrix in self._matrices.values() for text in matrix.header.texts]
        names = {*headers, *map(without_unit, headers)} - {""}
        limits: tuple[str, ...] = (
            () if self.name in ON_PAYOFFS or self.name == "fx" else ("Minimum", "Maximum", "Group")
        )
        limits += ("Mean",) * (self.main_corner in SQUARES)
        for spec, columns in (self._layout.assets, ("Price",) if self.name in PRICED else limits), (GROUPS, limits):
            table = self._reader.read_table(spec, [self.sheet])
            if (table is None or not table.rows) and (others := self._places.sheets_naming(spec, names, columns)):
                self._reader.read_table(spec, others)
            names = self._names_in("Group")

    def _names_in(self, column: str) -> set[str]:
        return {as_text(row[column].value).casefold() for row in self._inputs.rows(ASSETS)} - {""}

    def sources(self) -> list[tuple[str, Area]]:
        return [*((name, matrix.whole) for name, matrix in self._matrices.items()), *self._inputs.sources()]

    def setting(self, name: str, absent: float | None = None, is_rate: bool = False) -> Given | float | None:
        if (entry := self.entry(name)).is_blank:
            return absent
        value = self.entries.rate(entry, [], _LIKELY_RETURN) if is_rate else self.entries.number(entry)
        if not is_rate and "%" in entry.header and value > 1:
            value /= 100
        return Given(name, np.array(value), lambda _: entry.where)

    def entry(self, setting: str) -> Entry:
        self._asked.add(setting)
        return self._inputs.setting(setting)

    def asset(self, setting: str) -> str | None:
        entry = self.entry(setting)
        return None if entry.is_blank else self._asset_named(entry)

    def _asset_named(self, entry: Entry) -> str | None:
        """With or without the unit in its header."""
        if found := self._by_bare_name.get(as_text(entry.value).casefold()):
            return found
        return self.entries.member(entry, self.asset_names, self.main_corner)

    @cached_property
    def _by_bare_name(self) -> dict[str, str]:
        return {spell(name).casefold(): name for spell in (without_unit, str) for name in self.asset_names}

    def weight(self, entry: Entry, blank: float) -> float:
        return self.entries.rate(entry, [], _LIKELY_WEIGHT, blank)

    def rows(self, spec: TableSpec) -> list[dict[str, Entry]]:
        self._asked.add(spec.name)
        return self._inputs.rows(spec)

    def asset_rows(self, *columns: str) -> dict[str, dict[str, Entry]]:
        self._asked.update(columns)
        rows = self.rows(ASSETS)
        self.entries.unique_names([row["Asset"] for row in rows])
        return {name: row for row in rows if (name := self._asset_named(row["Asset"]))}

    def _matrix(self, corner: str) -> LabelledGrid:
        self._asked.add(corner)
        if corner not in self._matrices or not self._matrices[corner].rows:
            word = "Rates or Bid" if corner == "Rates" else corner
            raise ModelError(
                f"The sheet {quote_sheet(self.sheet)} has no table with {word} in its top left cell, names along "
                f"the top and numbers below. `xlsolver new {self.name} example.xlsx` shows one."
            )
        return self._matrices[corner]

    def quotes(self, corner: str) -> Given | None:
        if corner == "Ask" and corner not in self._matrices:
            return None
        quotes = self._matrix(corner).square("The quotes", "currency", self.faults)
        rows, across = ([str(label).upper() for label in axis or ()] for axis in (quotes.rows, quotes.columns))
        return quotes._replace(rows=rows, columns=across)

    @cached_property
    def square(self) -> Given:
        """The covariances or correlations, with NaN for a blank."""
        return self._matrix(self.main_corner).square("The matrix", "asset", self.faults)

    @cached_property
    def _columns(self) -> ScenarioColumns:
        return ScenarioColumns(self._matrix("Scenario"), self._names_in("Asset"), self.name in ON_PAYOFFS, self.faults)

    @property
    def asset_names(self) -> list[str]:
        return list(map(str, self.square.columns or ()) if self.main_corner in SQUARES else self._columns.assets)

    def scenarios(self, if_missing: str = "Type what the asset pays there.") -> Given:
        places = list(self._columns.assets.values())
        return self._columns.grid.given("The table", places, self.faults, if_missing=if_missing)

    def returns(self) -> Given:
        """As fractions, whatever the table holds."""
        self._asked.add("Table holds")
        entry, table, grid = self._inputs.setting("Table holds"), self.scenarios(NO_HISTORY), self._columns.grid
        holds = Holds((not entry.is_blank and self.entries.word(entry, HOLDS)) or Holds.RETURNS)
        times = self._columns.times() if holds is Holds.PRICES else None
        if holds is Holds.PRICES and "Probability" in self._columns.special:
            self.faults.add(f"{entry.where} says prices, which have no Probability each. Give returns in their place.")
        if self.faults or not table.values.size:
            return table
        has_own_unit = grid.typed_with_unit(list(self._columns.assets.values()))
        corner = "" if grid.label_column is None else grid.header.texts[0]
        try:
            return ReturnsReader(table, _SAY, strict=True).read(holds, times, has_own_unit, corner)
        except ModelError as error:
            self.faults.add(*error.faults)
            return table

    def column(self, name: str) -> Given:
        self._asked.add(name)
        grid, special = self._columns.grid, self._columns.special
        if name not in special:
            raise ModelError(
                *self.faults.messages,
                f"The table at {grid.header.area} has no column {name}. If it is there under another header, head it "
                f"{name}. If not, add it.",
            )
        given = grid.given(
            f"The column {name}", [special[name]], self.faults, if_missing=f"Type the {name.lower()} there."
        )
        return given._replace(rows=None, columns=None)

    def probabilities(self) -> Given | None:
        if "Probability" not in self._columns.special:
            return None
        given = self.column("Probability")
        is_in_percent = math.isclose(given.values.sum(), 100, rel_tol=1e-5)
        return given._replace(values=given.values / 100) if is_in_percent else given

    def finish(self) -> None:
        """Raises all faults. A filled-in setting, table or column that this model has no use for is one."""
        open_to = [name for name in self._layout.settings.fields if name in self._asked]
        if self.name == "fx":
            names = currency_names(self._matrices)
        else:
            names = asset_names(self._by_bare_name, self._names_in("Group"), takes_limits=self.name not in ON_PAYOFFS)
        explained = [*(each.whole for each in self._matrices.values()), *self._statistics]
        self._reader.account(self._places.free, names, open_to, explained)
        self.faults.add(
            *(
                f"{what} plays no part in the model {self.name}. Remove it, or change the Risk model."
                for what in self._unused()
            )
        )
        self.faults.raise_any()

    def _unused(self) -> list[str]:
        """On the model's own sheet. Others may serve other models too."""
        inputs, asked = self._inputs, self._asked
        cells = [entry for name, entry in inputs.settings.items() if name not in asked and not entry.is_blank]
        cells += [
            entry
            for row in inputs.rows(ASSETS)
            for name, entry in row.items()
            if name not in asked and not entry.is_blank
        ][:1]
        unused = [entry.where for entry in cells if entry.cell and entry.cell.sheet == self.sheet]
        unused += [
            f"The table at {table.place}" for name, table in inputs.tables.items() if name not in asked and table.rows
        ]
        unused += [f"The table at {matrix.header.area}" for name, matrix in self._matrices.items() if name not in asked]
        if "Scenario" in asked:
            unused += [f"The column {name}" for name in self._columns.special if name not in asked]
        return unused
