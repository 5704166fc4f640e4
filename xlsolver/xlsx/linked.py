"""The values that a workbook remembers from the other workbooks it refers to. Those files are never opened."""

import math
from pathlib import PureWindowsPath
from urllib.parse import unquote

from xlsolver.workbook.address import Area
from xlsolver.workbook.values import BAD_NUMBER, UNCALCULATED, CellError, CellValue, Grid
from xlsolver.xlsx import markup
from xlsolver.xlsx.index import Index
from xlsolver.xlsx.limits import MOST_CELLS
from xlsolver.xlsx.package import Package


class LinkedBooks:
    def __init__(self, package: Package, index: Index) -> None:
        self._package, self._index = package, index
        self._books: dict[str, dict[str, dict[str, CellValue]]] = {}

    def values(self, book: str, area: Area) -> Grid | None:
        """A cell that is not remembered is uncalculated."""
        if book not in self._books:
            self._books[book] = self._read(book)
        cells = self._books[book].get(area.sheet.casefold())
        if cells is None or area.size > MOST_CELLS:
            return None
        across = range(area.width)
        return [[cells.get(area.cell(down, step).a1, UNCALCULATED) for step in across] for down in range(area.height)]

    def _part(self, book: str) -> str | None:
        """A file calls a linked workbook by number. Excel shows its name, which must then be the only one such."""
        parts = self._index.linked_books()
        named = [
            part
            for part in parts.values()
            if book.casefold()
            in (PureWindowsPath(unquote(file)).name.casefold() for file in self._package.outside(part))
        ]
        return parts.get(book) or (named[0] if len(named) == 1 else None)

    def _read(self, book: str) -> dict[str, dict[str, CellValue]]:
        if (part := self._part(book)) is None:
            return {}
        root = self._package.tree(part)
        names = {str(place): entry.get("val", "") for place, entry in enumerate(root.iter("{*}sheetName"))}
        return {
            names.get(data.get("sheetId", ""), "").casefold(): {
                cell.get("r", ""): _value(cell) for cell in data.iter("{*}cell")
            }
            for data in root.iter("{*}sheetData")
        }


def _value(cell: markup.Element) -> CellValue:
    stored = cell.findtext("{*}v")
    if stored is None:
        return None
    match cell.get("t", "n"):
        case "b":
            return markup.is_true(stored)
        case "e":
            return CellError(stored)
        case "n":
            try:
                return number if math.isfinite(number := float(stored)) else BAD_NUMBER
            except ValueError:
                return BAD_NUMBER
    return markup.decode_text(stored)
