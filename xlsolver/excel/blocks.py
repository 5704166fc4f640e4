"""Moves cells to and from Excel, a block at a time."""

import math
from collections.abc import Iterator, Sequence

from xlsolver.excel.host import Host, Refused
from xlsolver.excel.values import as_typed, cell_values
from xlsolver.workbook.address import Area
from xlsolver.workbook.page import Calculated
from xlsolver.workbook.values import CellError, CellValue, Grid, as_text, describe

# A larger block risks running a 32-bit Excel out of memory.
CELLS_IN_A_BLOCK = 200_000

Entries = Sequence[Sequence[CellValue | Calculated]]


def filled_blocks(host: Host, area: Area) -> Iterator[Area]:
    """Leaves out large empty parts: one stray cell can make a used range of billions. Left comes before right."""
    if area.size <= CELLS_IN_A_BLOCK:
        yield area
        return
    if area.height > area.width:
        middle = (area.top + area.bottom) // 2
        halves = area._replace(bottom=middle), area._replace(top=middle + 1)
    else:
        middle = (area.left + area.right) // 2
        halves = area._replace(right=middle), area._replace(left=middle + 1)
    for half in halves:
        if host.holds("filled", half.sheet, half.a1):
            yield from filled_blocks(host, half)


def read_values(host: Host, area: Area) -> Grid:
    [[oddities]] = host.job("oddities", area.sheet, area.a1)
    grid = cell_values(host.platform.plain_values(host.cells(area)), oddities, area.width)
    if (len(grid), len(grid[0])) != (area.height, area.width):
        raise Refused(f"Excel did not hand over all of {area}. Close any dialog, and try again.")
    return grid


def enter(host: Host, area: Area, entries: Entries) -> None:
    """Reads back, since Excel can ignore a write, or put it in the wrong rows, without a word."""
    step = max(CELLS_IN_A_BLOCK // area.width, 1)
    for start in range(0, area.height, step):
        rows = entries[start : start + step]
        block = area.cell(start, 0).area(len(rows), area.width)
        typed = [[as_typed(entry) for entry in row] for row in rows]
        host.cells(block).raw_value = typed if block.size > 1 else typed[0][0]
        _check(block, rows, read_values(host, block))


def _check(area: Area, wanted: Entries, found: Grid) -> None:
    for down, rows in enumerate(zip(wanted, found, strict=True)):
        for across, (entry, value) in enumerate(zip(*rows, strict=True)):
            if not isinstance(entry, Calculated) and not is_same(entry, value):
                raise Refused(
                    f"{area.cell(down, across)} should hold {as_text(entry) or 'nothing'}, but {describe(value)}. "
                    "Make sure that the cell is not locked, merged, filtered out or formatted as Text, and that "
                    "'Set precision as displayed' is off."
                )


def is_same(entry: CellValue, value: CellValue) -> bool:
    """As far as Excel keeps them: numbers to 15 digits, and text apart from its line breaks."""
    if isinstance(entry, bool) or isinstance(value, bool):
        return entry is value
    if isinstance(entry, int | float) and isinstance(value, float):
        return math.isclose(entry, value, rel_tol=1e-14, abs_tol=1e-300)
    if isinstance(entry, str) and isinstance(value, str):
        return entry.split() == value.split()
    return isinstance(value, CellError) if isinstance(entry, CellError) else {entry, value} <= {None, ""}
