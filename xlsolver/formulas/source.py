"""A workbook as formulas see it: its names, tables, formulas and stored values, each fetched once."""

from collections.abc import Callable, Mapping, Set
from datetime import datetime
from functools import cached_property
from typing import Protocol, TypeVar, cast, runtime_checkable

from xlsolver.formulas.ranges import CellIndex
from xlsolver.formulas.values import Key
from xlsolver.tables.links import formulas_on
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, ExcelTable, Formula, Name
from xlsolver.workbook.skimming import set_aside
from xlsolver.workbook.values import EPOCH_1904, CellValue, Grid, SerialDate

K = TypeVar("K")
V = TypeVar("V")

_TILE_HEIGHT, _TILE_WIDTH = 256, 32


@runtime_checkable
class KnowsHiddenRows(Protocol):
    def hidden_rows(self, sheet: str) -> Set[int]: ...


@runtime_checkable
class KnowsLinks(Protocol):
    def linked_values(self, book: str, area: Area) -> Grid | None: ...


@runtime_checkable
class KnowsEpoch(Protocol):
    @property
    def epoch(self) -> datetime: ...


class Lazy(dict[K, V]):
    """Makes each entry when it is first asked for."""

    def __init__(self, make: Callable[[K], V]) -> None:
        self._make = make

    def __missing__(self, key: K) -> V:
        self[key] = self._make(key)
        return self[key]


class Source:
    """The workbook must not change while this is in use."""

    def __init__(self, book: Cells) -> None:
        self.book = book
        self.sheets = {sheet.casefold(): sheet for sheet in book.sheet_names()}
        self.formulas = cast(Lazy[str, Mapping[Key, Formula]], Lazy(self._formulas_on))
        self.formula_index = Lazy[str, CellIndex](lambda sheet: CellIndex(self.formulas[sheet]))
        self.extents = Lazy(book.extent)
        self._tiles = Lazy(self._tile)

    def _formulas_on(self, sheet: str) -> Mapping[Cell, Formula]:
        return self.book.formulas(sheet)

    @cached_property
    def _names(self) -> dict[tuple[str | None, str], Name]:
        return {(name.scope, name.name.casefold()): name for name in self.book.names()}

    def name(self, name: str, sheet: str | None) -> Name | None:
        """A sheet's own name hides the workbook's."""
        return self._names.get((sheet, name.casefold())) or self._names.get((None, name.casefold()))

    @cached_property
    def tables(self) -> dict[str, ExcelTable]:
        return {table.name.casefold(): table for table in self.book.tables()}

    def stored(self, cell: Key) -> CellValue:
        sheet, row, column = cell
        tile = self._tiles[sheet, (row - 1) // _TILE_HEIGHT, (column - 1) // _TILE_WIDTH]
        try:
            return tile[(row - 1) % _TILE_HEIGHT][(column - 1) % _TILE_WIDTH]
        except IndexError:
            return None

    def _tile(self, place: Key) -> Grid:
        sheet, top, left = place[0], place[1] * _TILE_HEIGHT, place[2] * _TILE_WIDTH
        used = Area(sheet, top + 1, left + 1, top + _TILE_HEIGHT, left + _TILE_WIDTH).overlap(self.extents[sheet])
        return [] if used is None else self.book.values(used)

    @cached_property
    def corner(self) -> tuple[int, int]:
        """The last row and column in use on any sheet that formulas can read."""
        extents = [self.extents[sheet] for sheet in self.sheets.values() if sheet not in set_aside(self.book)]
        return max((area.bottom for area in extents), default=1), max((area.right for area in extents), default=1)

    @cached_property
    def counts_from_1904(self) -> bool:
        """As the host says, or else as the first date in the workbook shows."""
        if isinstance(self.book, KnowsEpoch):
            return self.book.epoch == EPOCH_1904
        for sheet in self.sheets.values():
            extent = self.extents[sheet]
            for top in range(1, min(extent.bottom, 16 * _TILE_HEIGHT) + 1, _TILE_HEIGHT):
                band = Area(sheet, top, 1, min(top + _TILE_HEIGHT - 1, extent.bottom), min(extent.right, 256))
                for value in (value for row in self.book.values(band) for value in row):
                    if isinstance(value, SerialDate):
                        return value.epoch == EPOCH_1904
        return False

    def hidden_rows(self, sheet: str) -> Set[int]:
        return self.book.hidden_rows(sheet) if isinstance(self.book, KnowsHiddenRows) else frozenset()

    def linked_values(self, book: str, area: Area) -> Grid | None:
        """What the file remembers of another workbook."""
        return self.book.linked_values(book, area) if isinstance(self.book, KnowsLinks) else None


class Visible(Source):
    """For checks that a model can do without: a sheet that hides its formulas has none, and links are not followed."""

    def _formulas_on(self, sheet: str) -> Mapping[Cell, Formula]:
        return formulas_on(self.book, sheet)

    def linked_values(self, book: str, area: Area) -> Grid | None:
        return None
