"""A workbook as it would be with other values in some cells."""

from collections.abc import Hashable, Mapping, Sequence, Set
from datetime import datetime
from functools import lru_cache
from itertools import chain
from typing import cast

from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.source import Lazy, Source
from xlsolver.formulas.values import Key, Scalar
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, ExcelTable, Formula, Name
from xlsolver.workbook.skimming import Excerpt, set_aside
from xlsolver.workbook.values import EPOCH_1900, EPOCH_1904, CellValue, Grid, SerialDate


def with_inputs(book: Cells, inputs: Mapping[Cell, CellValue]) -> Cells:
    """A read-only view, in which every formula that depends on the inputs is recalculated, or else is Uncalculated.

    What depends on what is kept from the last call, if that was for the same cells of the same unchanged book.
    """
    version = len(getattr(book, "changed", ())), tuple(book.sheet_names()), tuple(book.names())
    return _Overlay(_dependence(cast(Hashable, book), frozenset(inputs), version), inputs)


@lru_cache(maxsize=1)
def _dependence(book: Cells, cells: frozenset[Cell], version: object) -> Dependence:
    return Dependence(Source(book), cells)


class _Overlay:
    def __init__(self, dependence: Dependence, inputs: Mapping[Cell, CellValue]) -> None:
        self._source, self._book, self._dependence = dependence.source, dependence.source.book, dependence
        self._inputs: dict[Key, Scalar] = {
            cell: float(value) if isinstance(value, float | int) and not isinstance(value, bool | SerialDate) else value
            for cell, value in inputs.items()
        }
        self._calculation = Calculation(dependence, self._inputs)
        self._formulas = Lazy(self._formulas_left)

    @property
    def epoch(self) -> datetime:
        return EPOCH_1904 if self._source.counts_from_1904 else EPOCH_1900

    def sheet_names(self) -> Sequence[str]:
        return self._book.sheet_names()

    def names(self) -> Sequence[Name]:
        return self._book.names()

    def tables(self) -> Sequence[ExcelTable]:
        return list(self._source.tables.values())

    def merged(self, sheet: str) -> Sequence[Area]:
        return self._book.merged(sheet)

    def hidden_rows(self, sheet: str) -> Set[int]:
        return self._source.hidden_rows(sheet)

    def linked_values(self, book: str, area: Area) -> Grid | None:
        return self._source.linked_values(book, area)

    def aside(self) -> Mapping[str, Excerpt]:
        changed = {cell[0] for cell in self._inputs}
        return {sheet: excerpt for sheet, excerpt in set_aside(self._book).items() if sheet not in changed}

    def extent(self, sheet: str) -> Area:
        used = self._source.extents[sheet]
        rows, columns = zip(used[3:], *(cell[1:] for cell in self._inputs if cell[0] == sheet), strict=True)
        return used._replace(bottom=max(rows), right=max(columns))

    def formulas(self, sheet: str) -> Mapping[Cell, Formula]:
        return self._formulas[sheet]

    def _formulas_left(self, sheet: str) -> Mapping[Cell, Formula]:
        formulas = self._book.formulas(sheet)
        if not any(cell in formulas for cell in self._inputs):
            return formulas
        return {cell: formula for cell, formula in formulas.items() if cell not in self._inputs}

    def values(self, area: Area) -> Grid:
        grid = self._book.values(area)
        for (_, row, column), value in self._fresh(area).items():
            grid[row - area.top][column - area.left] = value
        return grid

    def texts(self, sheet: str) -> Mapping[Cell, str]:
        fresh = self._fresh(self.extent(sheet))
        texts = {cell: text for cell, text in self._book.texts(sheet).items() if cell not in fresh}
        texts.update((Cell(*cell), value) for cell, value in fresh.items() if isinstance(value, str))
        return dict(sorted(texts.items()))

    def _fresh(self, area: Area) -> dict[Key, CellValue]:
        formulas = filter(self._dependence.affects, self._source.formula_index[area.sheet].within(area))
        cells = chain(formulas, self._dependence.changed_index[area.sheet].within(area))
        return {cell: self._calculation.plain_result(cell) for cell in cells}
