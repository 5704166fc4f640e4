"""A workbook file as a host of the Workbook protocol."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from xlsolver.atomic import read_whole, write_atomically
from xlsolver.errors import ModelError
from xlsolver.formulas.collector import collector_paused
from xlsolver.workbook.address import Area, Cell, parse_a1
from xlsolver.workbook.page import Calculated, Page
from xlsolver.workbook.protocol import ExcelTable, Formula, Name
from xlsolver.workbook.rows import extent_of, texts_of, values_in
from xlsolver.workbook.values import CellValue, Grid, shown_as_date
from xlsolver.xlsx import markup
from xlsolver.xlsx.blank import blank_package
from xlsolver.xlsx.container import unzip, zip_up
from xlsolver.xlsx.index import Index
from xlsolver.xlsx.limits import MOST_CELLS, MOST_UNZIPPED_BYTES
from xlsolver.xlsx.linked import LinkedBooks
from xlsolver.xlsx.package import Package
from xlsolver.xlsx.page_xml import draw_page
from xlsolver.xlsx.sheet_patch import Edit, patch_cells
from xlsolver.xlsx.sheet_reader import Lookups, SheetData, read_sheet, shared_strings
from xlsolver.xlsx.styles import Styles

# Another sheet, a table, text that INDIRECT may follow, or a word that is neither a cell nor a function.
_LOOKS_ELSEWHERE = re.compile(r'[!\["]|(?<![\w.$])(?![A-Z]{1,3}\$?[0-9]+(?![\w.])|[A-Z.]+\()[^\W\d]|INDIRECT')


@contextmanager
def _explaining_damage(label: str) -> Iterator[None]:
    try:
        yield
    except markup.Damaged as damage:
        raise ModelError(
            f"{label} is corrupt: {damage}. Use Excel's File > Open > Open and Repair, or go back to an earlier copy."
        ) from None


class XlsxBook:
    """Changes stay in memory until `save`. A sheet is read when it is first asked for."""

    def __init__(self, package: Package, label: str) -> None:
        self.package, self.label = package, label
        self.index = Index(package)
        self.epoch = self.index.epoch
        self.changed: list[Area] = []
        self.own_results: set[tuple[str, int, int]] = set()
        self._styles = Styles(package, self.index.part)
        self._linked = LinkedBooks(package, self.index)
        self._sheets: dict[str, SheetData] = {}
        self._texts: dict[str, dict[Cell, str]] = {}
        self._edits: dict[str, dict[Cell, Edit]] = {}
        self._without_formulas: set[str] = set()
        self._self_contained: set[str] = set()
        self._names: list[Name] | None = None

    @classmethod
    def open(cls, path: Path | str) -> XlsxBook:
        return cls.from_bytes(read_whole(Path(path), MOST_UNZIPPED_BYTES), str(path))

    @classmethod
    def from_bytes(cls, data: bytes, label: str) -> XlsxBook:
        """`label` names the file in messages."""
        with _explaining_damage(label):
            book = cls(Package(unzip(data, label)), label)
            if not book.sheet_names():
                raise markup.Damaged("it has no sheet")
        return book

    @classmethod
    def blank(cls) -> XlsxBook:
        return cls(blank_package(), "The new workbook")

    def sheet_names(self) -> Sequence[str]:
        return list(self.index.sheets)

    def names(self) -> Sequence[Name]:
        if self._names is None:
            self._names = self.index.names()
        return self._names

    def tables(self) -> Sequence[ExcelTable]:
        with _explaining_damage(self.label):
            return [
                table
                for sheet, link in self.index.sheets.items()
                for part in (self.package.linked(link.part, "table") if link else ())
                if (table := _table(sheet, self.package.tree(part)))
            ]

    def extent(self, sheet: str) -> Area:
        return extent_of(sheet, self._sheet(sheet).rows)

    def values(self, area: Area) -> Grid:
        return values_in(area, self._sheet(area.sheet).rows, MOST_CELLS)

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        if sheet not in self._texts:
            self._texts[sheet] = texts_of(sheet, self._sheet(sheet).rows)
        return self._texts[sheet]

    def formulas(self, sheet: str) -> Mapping[Cell, Formula]:
        # The sheet that a page was just drawn on need not be read back to learn that it has no formula.
        return {} if sheet in self._without_formulas else self._sheet(sheet).formulas

    def merged(self, sheet: str) -> Sequence[Area]:
        return self._sheet(sheet).merged

    def hidden_rows(self, sheet: str) -> Set[int]:
        return self._sheet(sheet).hidden_rows

    def linked_values(self, book: str, area: Area) -> Grid | None:
        """What this file remembers of another workbook. `book` is the number in a reference such as [1]Rates!B2."""
        with _explaining_damage(self.label):
            return self._linked.values(book, area)

    def aside(self) -> Mapping[str, SheetData]:
        return {sheet: excerpt for sheet, excerpt in self._unrelated.items() if sheet not in self._sheets}

    def is_settled(self, sheet: str) -> bool:
        """Whether the sheet's stored results are known to hold without reading it: it is set aside, or newly drawn."""
        return sheet not in self._sheets and (sheet in self._self_contained or sheet in self._unrelated)

    def write(self, area: Area, values: Grid) -> None:
        formulas = self._sheet(area.sheet).formulas
        replaced = [cell for cell in area.cells() if cell in formulas]
        for cell in replaced:
            if (array := formulas[cell].array) and array.overlap(area) != array:
                raise ModelError(
                    f"{cell} is part of the array formula in {array.a1}, so the plan cannot go there. Clear it."
                )
        for cell in replaced:
            del formulas[cell]
        if replaced:
            self._drop_calculation_order()
        for cell, value in zip(area.cells(), (value for row in values for value in row), strict=True):
            self._edit(cell, Edit(value, keeps_formula=False))
        self.changed.append(area)

    def store_results(self, results: Mapping[Cell, CellValue]) -> None:
        """Sets the stored results of cells that hold formulas. UNCALCULATED removes one."""
        for cell, value in results.items():
            sheet = self._sheet(cell.sheet)
            if isinstance(value, float) and cell in sheet.date_formulas:
                value = shown_as_date(value, self.epoch)
            if cell in sheet.formulas:
                self._edit(cell, Edit(value, keeps_formula=True))

    @collector_paused()
    def put_page(self, page: Page) -> None:
        with _explaining_damage(self.label):
            if link := self.index.sheets.get(page.name):
                self.changed.append(self.extent(page.name))
                if self.formulas(page.name):
                    self._drop_calculation_order()
            part = (link or self.index.add_sheet(page.name)).part
            draw_page(self.package, part, page, self._styles, self.epoch)
        for cache in (self._sheets, self._texts, self._edits, self._unrelated):
            cache.pop(page.name, None)
        self.own_results.clear()
        self._without_formulas.add(page.name)
        self._self_contained.discard(page.name)
        if formulas := [value.formula for value, _ in page.entries.values() if type(value) is Calculated]:
            self._without_formulas.remove(page.name)
            if not _LOOKS_ELSEWHERE.search(",".join(formulas)):
                self._self_contained.add(page.name)
        if link:
            self.changed.append(page.extent())
        for name, area in page.names.items():
            self.define(Name(name, area._replace(sheet=page.name).absolute, page.name))

    def define(self, name: Name) -> None:
        self.index.define(name)
        self._names = None

    def to_bytes(self) -> bytes:
        with _explaining_damage(self.label):
            for sheet, edits in self._edits.items():
                if link := self.index.sheets[sheet]:
                    patch_cells(self.package.edit(link.part), edits)
            self._edits.clear()
            self.index.recalculate_on_opening()
            return zip_up(self.package.parts())

    def save(self, path: Path | str) -> None:
        write_atomically(Path(path), self.to_bytes())

    def _edit(self, cell: Cell, edit: Edit) -> None:
        self._sheet(cell.sheet).put(cell.row, cell.column, edit.value)
        self._texts.pop(cell.sheet, None)
        self.own_results.clear()
        self._edits.setdefault(cell.sheet, {})[cell] = edit

    def _drop_calculation_order(self) -> None:
        """Excel calls a file corrupt if this part lists a cell with no formula, and rebuilds it if it is absent."""
        self.package.unlink(self.index.part, "calcChain")

    @cached_property
    def _strings(self) -> Callable[[int], str]:
        parts = self.package.linked(self.index.part, "sharedStrings")
        return shared_strings(self.package.read(parts[0]) if parts else b"<sst/>")

    @cached_property
    def _unrelated(self) -> dict[str, SheetData]:
        """Each with only its telling rows."""
        huge = {
            sheet: part.pieces()
            for sheet, link in self.index.sheets.items()
            if link and link.kind == "worksheet" and (part := self.package.huge(link.part))
        }
        if not huge:
            return {}
        from xlsolver.xlsx.aside import unrelated_sheets

        with _explaining_damage(self.label):
            return {sheet: self._read(sheet, xml) for sheet, xml in unrelated_sheets(self, huge).items()}

    def _sheet(self, name: str) -> SheetData:
        if name not in self._sheets:
            link = self.index.sheets[name]
            if link is None or link.kind != "worksheet":
                return SheetData(name)
            with _explaining_damage(self.label):
                self._sheets[name] = self._read(name, self.package.read(link.part))
        return self._sheets[name]

    def _read(self, name: str, xml: bytes) -> SheetData:
        return read_sheet(name, xml, Lookups(lambda place: self._strings(place), self._styles.dates, self.epoch))


def _table(sheet: str, root: markup.Element) -> ExcelTable | None:
    area = parse_a1(sheet, root.get("ref", ""))
    if area is None:
        return None
    columns = tuple(markup.decode_text(column.get("name", "")) for column in root.iter("{*}tableColumn"))
    header_rows, total_rows = root.get("headerRowCount") != "0", root.get("totalsRowCount", "0") != "0"
    return ExcelTable(root.get("displayName", ""), area, columns, int(header_rows), int(total_rows))
