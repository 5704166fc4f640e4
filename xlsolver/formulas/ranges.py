"""Finds cells in areas, and cuts areas so that overlapping ones share their pieces."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

from xlsolver.formulas.values import Key
from xlsolver.workbook.address import Area

SMALL_AREA = 16


def halves(area: Area) -> tuple[Area, Area]:
    """Cuts off the last block whose length is a power of two and divides its end, as a Fenwick tree does.

    SUM(B$2:B2), SUM(B$2:B3)… then take a few new pieces each, and so do sums over a moving window.
    """
    sheet, top, left, bottom, right = area
    if bottom - top >= right - left:
        cut = _cut(top, bottom)
        return Area(sheet, top, left, cut, right), Area(sheet, cut + 1, left, bottom, right)
    cut = _cut(left, right)
    return Area(sheet, top, left, bottom, cut), Area(sheet, top, cut + 1, bottom, right)


def _cut(first: int, last: int) -> int:
    length = last & -last
    while last - length < first:
        length //= 2
    return last - length


class CellIndex:
    """Some cells of one sheet."""

    def __init__(self, cells: Iterable[Key]) -> None:
        self._rows: dict[int, list[int]] = {}
        for _, row, column in cells:
            self._rows.setdefault(column, []).append(row)
        for rows in self._rows.values():
            rows.sort()
        self._columns = sorted(self._rows)

    def within(self, area: Area) -> Iterator[Key]:
        sheet, top, left, bottom, right = area
        for column in self._columns[bisect_left(self._columns, left) : bisect_right(self._columns, right)]:
            rows = self._rows[column]
            for place in range(bisect_left(rows, top), bisect_right(rows, bottom)):
                yield sheet, rows[place], column
