"""Gathers a model's tables and settings, which may share one sheet or have a sheet each."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from xlsolver.errors import one_of
from xlsolver.notes import note
from xlsolver.tables import looks
from xlsolver.tables.blocks import Faults
from xlsolver.tables.currencies import check_currencies
from xlsolver.tables.links import Links
from xlsolver.tables.other_models import plain_sheets, spoken_for
from xlsolver.tables.search import find_headers, only_table, read_table
from xlsolver.tables.settings import find_labels, read_settings
from xlsolver.tables.specs import Header, Inputs, Table, TableSpec, Vocabulary, header_key
from xlsolver.tables.strays import Names, Strays
from xlsolver.tables.unread_columns import check_columns_beside, check_unread_columns
from xlsolver.tables.unread_limits import UnreadLimits
from xlsolver.tables.unread_settings import UnreadSettings
from xlsolver.workbook.address import Area, quote_sheet
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.report_sheets import report_sheets
from xlsolver.workbook.skimming import skimmed
from xlsolver.workbook.values import as_text

SETTINGS_SHEETS = {"settings", "inputs", "assumptions", "parameters", "setup"}


class TableReader:
    """Fills `inputs` for the model on `home`: first its tables, then its settings; and then accounts for the rest.

    `headers` has those of all tables, on every sheet that may be read.
    """

    def __init__(
        self, book: Cells, home: str, headers: Mapping[str, Sequence[Header]], settings: Vocabulary, faults: Faults
    ) -> None:
        self._book, self._headers, self._settings, self._faults = book, headers, settings, faults
        self._own_sheets = [home]
        self.labels = {sheet: find_labels(skimmed(book), sheet, settings, found) for sheet, found in headers.items()}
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

    def read_settings(self, sheets: Sequence[str], free: Sequence[str]) -> None:
        """From `sheets`, and those of `free` that are named for settings. The first value that is given stands."""
        self._own_sheets = list(
            dict.fromkeys([*sheets, *(sheet for sheet in free if header_key(sheet) in SETTINGS_SHEETS)])
        )
        for sheet in self._own_sheets:
            for name, entry in read_settings(
                self._book, self.labels[sheet], self._headers[sheet], self._faults
            ).items():
                if (given := self.inputs.settings.setdefault(name, entry)).is_blank and not entry.is_blank:
                    self.inputs.settings[name] = entry
                elif not entry.is_blank and entry.value != given.value:
                    note(f"{entry.where} is not used, since {given.where} gives that setting.", entry.cell)

    def account(
        self,
        free: Sequence[str],
        names: Sequence[Names],
        open_to: Sequence[str],
        grids: Sequence[Area] = (),
        calendars: Sequence[TableSpec] = (),
    ) -> None:
        """Explains, notes or refuses all that was not read, on the model's sheets and those of `free`.

        `open_to` are the settings that this model can use, and `grids` what it has read apart from `inputs`.
        `calendars` are the tables of dates alone that it could have had.
        """
        book, inputs, faults = skimmed(self._book), self.inputs, self._faults
        read = [*grids, *(area for _, area in inputs.sources())]
        links, scale = Links(book, read), looks.scale_of(inputs)
        check_unread_columns(inputs, faults, links)
        check_columns_beside(book, inputs, read, links, faults)
        check_currencies(inputs, faults)
        others = [sheet for sheet in plain_sheets(book) if sheet in free and sheet not in self._own_sheets]
        labels = [label.area(1, 2) for sheet in self._own_sheets for label in self.labels[sheet]]
        strays = Strays(book, [*read, *labels, *spoken_for(book)], scale, links, faults)
        limits = UnreadLimits(book, inputs, self._settings, strays.accounted, links, faults)
        for sheet in (*self._own_sheets, *others):
            limits.check(sheet, names)
            for known in names:
                strays.check_names(sheet, known)
            for spec in calendars if scale.last_day else ():
                strays.check_dates(sheet, spec)
        settings = UnreadSettings(book, self._settings, open_to, inputs, scale, links, faults)
        for sheet in self._own_sheets:
            settings.check_own_sheet(sheet, self.labels[sheet], strays.accounted)
            strays.note_the_rest(sheet, settings.named)
        for sheet in others:
            settings.check_other_sheet(sheet, self.labels[sheet])
            strays.check_known_tables(self._headers[sheet], inputs)


class PlannerTables(NamedTuple):
    needs: TableSpec
    """What must be met. The sheet that has this table is the model's."""
    means: TableSpec
    """What can meet it. Its headers are what tells a planner from any other table."""
    others: Sequence[TableSpec]
    settings: Vocabulary
    seldom: Collection[str] = ()
    """Settings that few plans have. They are read, but never offered, or looked for on other sheets."""

    @property
    def specs(self) -> list[TableSpec]:
        return [self.means, self.needs, *self.others]

    def headers(self, book: Cells) -> dict[str, list[Header]]:
        book, ours = skimmed(book), report_sheets(book)
        sheets = [sheet for sheet in book.sheet_names() if sheet not in ours]
        if not any(find_headers(book, sheet, [self.means]) for sheet in sheets):
            return {}
        usual = [spec for spec in self.specs if not spec.comes_with]
        found = {sheet: find_headers(book, sheet, usual) for sheet in sheets}
        fields = {each.spec.columns.find(text) for own in found.values() for each in own for text in each.texts}
        wanted = [spec for spec in self.specs if not spec.comes_with or spec.comes_with in fields]
        return found if wanted == usual else {sheet: find_headers(book, sheet, wanted) for sheet in sheets}

    def find(self, book: Cells) -> list[str]:
        return self._homes(self.headers(book))

    def _homes(self, headers: Mapping[str, Sequence[Header]]) -> list[str]:
        with_needs, with_means = _sheets_with(headers, self.needs), _sheets_with(headers, self.means)
        is_shared = any(sheet not in with_needs for sheet in with_means)
        return [sheet for sheet in with_needs if is_shared or sheet in with_means]

    def read(self, book: Cells, home: str, faults: Faults, needs: Table | None = None) -> Inputs:
        """What `home` lacks is taken from sheets that hold no model of their own. `needs` may be read already."""
        headers = self.headers(book)
        reader, with_means = TableReader(book, home, headers, self.settings, faults), _sheets_with(headers, self.means)
        # A sheet with means and settings of its own is another model's, wherever that finds its needs.
        rivals = [sheet for sheet in with_means if home in with_means and sheet != home and reader.labels[sheet]]
        free = [sheet for sheet in headers if sheet not in (home, *rivals, *_sheets_with(headers, self.needs))]
        used = [home]
        if needs is not None:
            reader.inputs.tables[self.needs.name] = needs
        for spec in (each for each in self.specs if each.name not in reader.inputs.tables):
            table = reader.read_table(spec, [home])
            if table is None or not table.rows:
                table = reader.read_table(spec, [home, *free])
            if table and table.area and home not in with_means:
                used.append(table.area.sheet)
        reader.read_settings(used, free)
        models = [*self._homes(headers), *rivals]
        calendars = [spec for spec in self.specs if spec.is_dates_alone and not reader.inputs.rows(spec)]
        reader.account(
            [sheet for sheet in headers if sheet not in models],
            self._names(reader.inputs),
            [name for name in self.settings.fields if name not in self.seldom],
            calendars=calendars,
        )
        return reader.inputs

    def _names(self, inputs: Inputs) -> list[Names]:
        """What labels the rows of a table with figures, wherever it is named: a bank, in the Instruments table too."""
        keyed: dict[str, list[TableSpec]] = {}
        for spec in self.specs:
            if not spec.is_by_period and not spec.is_dates_alone and not (spec.is_closed or spec.comes_with):
                keyed.setdefault(spec.key, []).append(spec)
        found = []
        for key, specs in keyed.items():
            fields = {key, *(name for spec in specs for name in spec.also_keyed_by)}
            entries = (
                entry
                for table in inputs.tables.values()
                for name in fields & table.headers.keys()
                for entry in table.column(name)
            )
            names = {as_text(entry.value).casefold() for entry in entries if not entry.is_blank}
            columns = list(specs[0].columns.looks) if specs[0].is_published else specs[0].columns.fields[1:]
            headers = "as in the template" if specs[1:] else f"{key} and {one_of(columns)}"
            cure = how_to_head(one_of(spec.name for spec in specs), headers)
            subjects = [f"{word} {key.casefold()}" for word in ("per", "each", "any", "one")]
            vocabularies = [spec.columns for spec in specs]
            found.append(Names(names, (looks.amounts, looks.shares), cure, vocabularies, subjects))
        return found


def how_to_head(table: str, headers: str) -> str:
    return f"To use its figures, put them in the model's one {table} table, headed {headers}."


def _sheets_with(headers: Mapping[str, Sequence[Header]], spec: TableSpec) -> list[str]:
    return [sheet for sheet, found in headers.items() if any(header.spec is spec for header in found)]
