"""A sheet's values as both hosts keep them: by row number, each row from column A to its last value."""

from collections.abc import Mapping

from xlsolver.errors import ModelError
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import CellValue, Grid

Rows = Mapping[int, list[CellValue]]


def extent_of(sheet: str, rows: Rows) -> Area:
    return Area(sheet, 1, 1, max(rows, default=1), max(map(len, rows.values()), default=1))


def values_in(area: Area, rows: Rows, most_cells: int) -> Grid:
    if area.size > most_cells:
        raise ModelError(f"{area} has {area.size:,} cells, past the limit of {most_cells:,}. Use a smaller range.")
    grid, width = (
        [rows.get(row, [])[area.left - 1 : area.right] for row in range(area.top, area.bottom + 1)],
        area.width,
    )
    for values in grid:
        values += [None] * (width - len(values))
    return grid


def texts_of(sheet: str, rows: Rows) -> dict[Cell, str]:
    return {
        Cell(sheet, row, column): value
        for row in sorted(rows)
        for column, value in enumerate(rows[row], 1)
        if type(value) is str
    }
