"""The small protocol that the file on disk and the live Excel workbook both meet."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from xlsolver.workbook.address import Area, Cell, parse_area
from xlsolver.workbook.page import Page
from xlsolver.workbook.values import CellValue, Grid


class Name(NamedTuple):
    name: str
    refers_to: str
    """A formula in English A1 notation, without its "="."""
    scope: str | None = None
    """The sheet that it belongs to, or None for the workbook."""
    hidden: bool = False


class Formula(NamedTuple):
    text: str
    """English A1 notation, without its "=". A file may prefix newer functions, as in _xlfn.XLOOKUP."""
    origin: Cell
    """Where `text` was written. The cells of a shared formula have one origin, and shift their references from it."""
    array: Area | None = None
    """For an array or spilled formula, all its cells. Each of them maps to this same Formula."""


class ExcelTable(NamedTuple):
    name: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int


class Cells(Protocol):
    """All that a reader needs. Sheets are named exactly as `sheet_names` gives them."""

    def sheet_names(self) -> Sequence[str]:
        """Every sheet, in order. A chart sheet reads as empty, but its name is taken."""

    def names(self) -> Sequence[Name]: ...

    def tables(self) -> Sequence[ExcelTable]: ...

    def extent(self, sheet: str) -> Area:
        """From A1 to the last row and column in use."""

    def values(self, area: Area) -> Grid:
        """Stored values, in exactly the area's shape. Clip whole columns to the `extent` first."""

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        """Every cell whose value is text."""

    def formulas(self, sheet: str) -> Mapping[Cell, Formula]: ...

    def merged(self, sheet: str) -> Sequence[Area]: ...


class Workbook(Cells, Protocol):
    def write(self, area: Area, values: Grid) -> None:
        """Puts constants in the cells, which keep their formats. Text stays text, and None empties a cell."""

    def put_page(self, page: Page) -> None:
        """Draws the page on the sheet of its name, in place of all that is there, or on a new last sheet."""

    def define(self, name: Name) -> None:
        """Adds the name, or replaces the one of the same spelling and scope."""


def value_at(book: Cells, cell: Cell) -> CellValue:
    return book.values(cell.area())[0][0]


def find_sheet(book: Cells, name: str) -> str | None:
    """Excel ignores letter case in the names of sheets."""
    return next((sheet for sheet in book.sheet_names() if sheet.casefold() == name.casefold()), None)


def find_area(book: Cells, reference: str, sheet: str | None = None) -> Area | None:
    """The one rectangle of this workbook that `reference` spells out, if it does."""
    area = parse_area(reference.strip(), sheet)
    found = None if area is None else find_sheet(book, area.sheet)
    return None if area is None or found is None else area._replace(sheet=found)
