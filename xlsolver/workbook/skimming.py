"""Searches all of a workbook's sheets without reading a huge one that has nothing to do with the others."""

from collections.abc import Mapping, Sequence
from typing import Protocol, runtime_checkable

from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, ExcelTable, Formula, Name
from xlsolver.workbook.rows import Rows, extent_of, texts_of, values_in
from xlsolver.workbook.values import Grid

_MOST_CELLS = 20_000_000


class Excerpt(Protocol):
    """A sheet's top rows and those unlike its bulk, such as titles, headers and settings, at their true places."""

    @property
    def rows(self) -> Rows: ...

    @property
    def formulas(self) -> Mapping[Cell, Formula]: ...

    @property
    def merged(self) -> Sequence[Area]: ...


@runtime_checkable
class SetsSheetsAside(Protocol):
    def aside(self) -> Mapping[str, Excerpt]:
        """The huge sheets that are still unread, and that no formula or name ties to another."""


def set_aside(book: Cells) -> Mapping[str, Excerpt]:
    return book.aside() if isinstance(book, SetsSheetsAside) else {}


def skimmed(book: Cells) -> Cells:
    """A view with only an excerpt of each sheet that is set aside. Read what is found in it from the book itself."""
    return _Skimmed(book, excerpts) if (excerpts := set_aside(book)) else book


class _Skimmed:
    def __init__(self, book: Cells, excerpts: Mapping[str, Excerpt]) -> None:
        self._book, self._excerpts = book, excerpts

    def sheet_names(self) -> Sequence[str]:
        return self._book.sheet_names()

    def names(self) -> Sequence[Name]:
        return self._book.names()

    def tables(self) -> Sequence[ExcelTable]:
        return self._book.tables()

    def extent(self, sheet: str) -> Area:
        return extent_of(sheet, self._excerpts[sheet].rows) if sheet in self._excerpts else self._book.extent(sheet)

    def values(self, area: Area) -> Grid:
        excerpt = self._excerpts.get(area.sheet)
        return self._book.values(area) if excerpt is None else values_in(area, excerpt.rows, _MOST_CELLS)

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        return texts_of(sheet, self._excerpts[sheet].rows) if sheet in self._excerpts else self._book.texts(sheet)

    def formulas(self, sheet: str) -> Mapping[Cell, Formula]:
        return self._excerpts[sheet].formulas if sheet in self._excerpts else self._book.formulas(sheet)

    def merged(self, sheet: str) -> Sequence[Area]:
        return self._excerpts[sheet].merged if sheet in self._excerpts else self._book.merged(sheet)
