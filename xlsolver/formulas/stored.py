"""Holds the results that Excel stored against our own calculation of each formula from the stored values it reads."""

from collections.abc import Iterable
from typing import Protocol, runtime_checkable

from xlsolver.errors import ModelError
from xlsolver.formulas.collector import collector_paused
from xlsolver.formulas.context import Context
from xlsolver.formulas.dependence import Dependence, Precedent
from xlsolver.formulas.operators import stretched
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Array, Blocked, FormulaFailed, Key, Value, known, like
from xlsolver.notes import note
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.skimming import set_aside
from xlsolver.workbook.values import UNCALCULATED, CellError, CellValue, SerialDate, Uncalculated, as_text

# Far above rounding, as a share of the result, and far below any change of an input.
_TOLERANCE = 1e-7
# Where large numbers cancel, the digits that a file does not store count too: Excel keeps 15, and some exports 10.
_LAST_OF_15_DIGITS, _LAST_OF_10_DIGITS, _NEGLIGIBLE = 1e-13, 1e-9, 1e-5
_MOST_NAMED = 3
_RECALCULATE = "press Ctrl+Alt+F9 in Excel, save, and solve again"


@runtime_checkable
class KnowsOwnResults(Protocol):
    own_results: set[Key]
    """The formulas whose stored results we have calculated, or confirmed, since the last change."""


class Recheck:
    """Calculates single formulas, taking all that they read as it is stored."""

    def __init__(self, dependence: Dependence) -> None:
        self._dependence, self._source = dependence, dependence.source
        self._at = Context(dependence.source)
        self.caught_error = False
        """Whether IFERROR or IFNA met an error in the last formula."""

    def result(self, cell: Key) -> CellValue:
        """UNCALCULATED for what only Excel can calculate, and for LPSOLVE, which would take a solve."""
        at, formula = self._at, self._source.formulas[cell[0]][cell]
        compiled, area = self._dependence.compilations.of(formula), formula.array
        if compiled.calls_ours:
            return UNCALCULATED
        at.own_array, at.errors_caught = area, 0
        at.sheet, at.row, at.column = cell if area is None else area[:3]
        try:
            if area is None:
                value = at.first(compiled.run(at))
            else:
                array = at.remember(formula, area.size, lambda: self._filling(compiled.run(at), area))
                value = array[cell[1] - area.top][cell[2] - area.left]
        except (Blocked, FormulaFailed, RecursionError):
            return UNCALCULATED
        self.caught_error = at.errors_caught > 0
        return 0.0 if value is None else known(value)

    def _filling(self, value: Value, area: Area) -> Array:
        return stretched(self._at.array(value), area.height, area.width)

    def agrees(self, cell: Key, ours: CellValue) -> bool:
        stored = self._source.stored(cell)
        if not isinstance(ours, float) or not isinstance(stored, float):
            return ours == stored or (isinstance(ours, CellError) and isinstance(stored, CellError))
        miss = abs(ours - stored)
        if miss <= _TOLERANCE * abs(stored):
            return True
        largest = max(map(abs, self._numbers_read_by(cell)), default=1.0)
        return miss <= max(_LAST_OF_15_DIGITS * largest, min(_LAST_OF_10_DIGITS * largest, _NEGLIGIBLE))

    def _numbers_read_by(self, cell: Key) -> list[float]:
        array = self._source.formulas[cell[0]][cell].array
        values: list[CellValue] = []
        for read in self._dependence.precedents(array[:3] if array else cell) or ():
            if not isinstance(read, Area):
                values.append(self._source.stored(read))
            elif used := read.overlap(self._source.extents[read.sheet]):
                values += (value for row in self._source.book.values(used) for value in row)
        return [value for value in values if isinstance(value, float)]


@collector_paused()
def check_stored_results(source: Source, read: Iterable[Precedent]) -> None:
    """Notes the formulas in and behind `read` whose stored results are not ours.

    Raises ModelError where ours is an error and Excel's a number, as neither can then be trusted.
    """
    dependence = Dependence(source, ())
    recheck, differing = Recheck(dependence), dict[Cell, str]()
    for key in _in_doubt(dependence, read):
        stored = source.stored(key)
        ours = UNCALCULATED if isinstance(stored, Uncalculated) else recheck.result(key)
        if ours == stored or isinstance(ours, Uncalculated):
            continue
        cell = Cell(*key)
        if isinstance(stored, float) and isinstance(ours, CellError):
            raise ModelError(disputed_error(cell, stored, f"gives {ours.code}"))
        if (len(differing) <= _MOST_NAMED + 1 or recheck.caught_error) and not recheck.agrees(key, ours):
            if isinstance(stored, float) and recheck.caught_error:
                raise ModelError(disputed_error(cell, stored, "meets an error, which IFERROR or IFNA would hide,"))
            differing[cell] = f"{cell} shows {_shown(stored)}, but its formula gives {_shown(like(stored, ours))}."
    if differing:
        cell, *others = differing
        named = ", ".join(map(str, others[:_MOST_NAMED])) + " and others" * (len(others) > _MOST_NAMED)
        note(
            f"{differing[cell]}{f' Likewise {named}.' * bool(others)} If the workbook was not recalculated after its "
            f"last change, the model may rest on old numbers: {_RECALCULATE}.",
            cell,
        )


def _in_doubt(dependence: Dependence, read: Iterable[Precedent]) -> list[Key]:
    book = dependence.source.book
    own = book.own_results if isinstance(book, KnowsOwnResults) else set()
    sheets = (sheet for sheet in book.sheet_names() if sheet not in set_aside(book))
    if own and all(own.issuperset(book.formulas(sheet)) for sheet in sheets):
        return []
    return sorted(cell for cell in dependence.formulas_behind(read) if cell not in own)


def disputed_error(cell: Cell, stored: float, outcome: str) -> str:
    return (
        f"{cell} shows {_shown(stored)}, but its formula {outcome} when xlsolver calculates it. The workbook may not "
        f"have been recalculated: {_RECALCULATE}. If the number stays, xlsolver cannot calculate this formula as Excel "
        "does: write it in another way."
    )


def _shown(value: CellValue) -> str:
    if isinstance(value, float) and not isinstance(value, SerialDate):
        return f"{value:.10g}"
    return f'"{as_text(value)}"' if isinstance(value, str) else as_text(value)
