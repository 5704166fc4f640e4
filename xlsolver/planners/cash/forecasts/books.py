"""Two stand-ins for a workbook: one with parts hidden, and one that is a plain grid."""

from collections.abc import Collection, Mapping, Sequence

from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, ExcelTable, Formula, Name
from xlsolver.workbook.rows import extent_of, texts_of, values_in
from xlsolver.workbook.skimming import Excerpt, set_aside
from xlsolver.workbook.values import Grid

MOST_CELLS = 5_000_000


class Masked:
    """The `areas` read as blank, and the `sheets` as empty. So a forecast and the plan's tables can share a sheet."""

    def __init__(self, book: Cells, areas: Sequence[Area], sheets: Collection[str] = ()) -> None:
        self._book, self.areas, self._sheets = book, areas, sheets
        self._texts: dict[str, Mapping[Cell, str]] = {}
        self.sheet_names, self.names, self.tables = book.sheet_names, book.names, book.tables
        self.formulas, self.merged = book.formulas, book.merged

    def aside(self) -> Mapping[str, Excerpt]:
        return {sheet: excerpt for sheet, excerpt in set_aside(self._book).items() if sheet not in self._sheets}

    def extent(self, sheet: str) -> Area:
        return Cell(sheet, 1, 1).area() if sheet in self._sheets else self._book.extent(sheet)

    def values(self, area: Area) -> Grid:
        grid = self._book.values(area)
        for hidden in [area] if area.sheet in self._sheets else filter(None, map(area.overlap, self.areas)):
            for row in grid[hidden.top - area.top : hidden.bottom - area.top + 1]:
                row[hidden.left - area.left : hidden.right - area.left + 1] = [None] * hidden.width
        return grid

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        if sheet not in self._texts:
            own = [area for area in self.areas if area.sheet == sheet]
            texts = {} if sheet in self._sheets else self._book.texts(sheet)
            shown = (
                {cell: text for cell, text in texts.items() if not any(area.holds(cell) for area in own)}
                if own
                else texts
            )
            self._texts[sheet] = shown
        return self._texts[sheet]


def fences(book: Cells, sheet: str) -> list[Area]:
    """The tables that are hidden on a sheet. What lies past one of them is not part of the same forecast."""
    return [area for area in book.areas if area.sheet == sheet and area.height > 1] if isinstance(book, Masked) else []


class GridBook:
    """One sheet of values, from a CSV file or a DataFrame."""

    def __init__(self, sheet: str, grid: Grid) -> None:
        self._sheet, self._rows = sheet, {number: row for number, row in enumerate(grid, 1) if row}
        self._texts, self._extent = texts_of(sheet, self._rows), extent_of(sheet, self._rows)

    def sheet_names(self) -> Sequence[str]:
        return [self._sheet]

    def names(self) -> Sequence[Name]:
        return []

    def tables(self) -> Sequence[ExcelTable]:
        return []

    def extent(self, sheet: str) -> Area:
        return self._extent

    def values(self, area: Area) -> Grid:
        return values_in(area, self._rows, MOST_CELLS)

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        return self._texts

    def formulas(self, sheet: str) -> Mapping[Cell, Formula]:
        return {}

    def merged(self, sheet: str) -> Sequence[Area]:
        return []
