"""Questions that readers ask about a workbook's formulas."""

from collections.abc import Iterable

from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.compiler import compile_formula
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Areas, Blocked, known
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, Formula
from xlsolver.workbook.values import CellError, Grid


class Unresolved(ValueError):
    """Its message completes a sentence about the name, as in "lp_c gives the error #REF!"."""


def resolve(book: Cells, refers_to: str, sheet: str) -> Area | Grid:
    """What a name stands for, seen from `sheet`: a rectangle, however it is worked out, or else values."""
    source, origin = Source(book), Cell(sheet, 1, 1)
    calculation = Calculation(Dependence(source, ()), {})
    compiled = compile_formula(source, sheet, Formula(refers_to, origin), as_reference=True)
    try:
        value = calculation.evaluate(compiled.run, origin)
    except Blocked as blocked:
        raise Unresolved(f"cannot be worked out: {blocked}") from None
    if isinstance(value, Areas):
        raise Unresolved("is not one rectangle")
    if isinstance(value, CellError):
        raise Unresolved(f"gives the error {value.code}")
    return value if isinstance(value, Area) else [list(map(known, row)) for row in calculation.array(value)]


def dependents(book: Cells, among: Iterable[Area], of: Iterable[Area]) -> list[Cell]:
    """The formulas `among` some areas that are known to read the others, directly or not."""
    source = Source(book)
    formulas = [cell for area in among for cell in source.formula_index[area.sheet].within(area)]
    if not formulas:
        return []
    dependence = Dependence(source, {cell for area in of for cell in area.cells()}, in_doubt=False)
    return [Cell(*cell) for cell in formulas if dependence.affects(cell)]
