"""Holds the derived model against the results that Excel stored."""

from collections.abc import Iterable, Sequence
from operator import mul

from xlsolver.formulas.linear import Linear, Number, Subtotals
from xlsolver.formulas.source import Source
from xlsolver.notes import note
from xlsolver.workbook.address import Cell

# Far above rounding, as a share of the largest term, and far below any change of an input.
_TOLERANCE = 1e-7


def warn_if_stale(
    source: Source, variables: Sequence[Cell], subtotals: Subtotals, derived: Iterable[tuple[Cell, Number]]
) -> None:
    """If a stored result is out of date, so may be the stored inputs on which the model rests."""
    stored = [source.stored(cell) or 0.0 for cell in variables]
    values = [value for value in stored if isinstance(value, float)]
    if len(values) < len(stored) or any(cell in source.formulas[cell.sheet] for cell in variables):
        return
    for terms in subtotals.terms:
        values.append(sum(map(mul, terms.values(), map(values.__getitem__, terms))))
    floor = max(map(abs, values)) + 1e-3
    for cell, number in derived:
        shown = source.stored(cell)
        if isinstance(number, Linear) and isinstance(shown, float):
            parts = [number.constant, *map(mul, number.terms.values(), map(values.__getitem__, number.terms))]
            miss = abs(sum(parts) - shown)
            if miss > _TOLERANCE * floor and miss > _TOLERANCE * max(map(abs, parts)):
                note(
                    f"{cell} shows {shown:.10g}, but its formula gives {sum(parts):.10g}. If the workbook was not "
                    "recalculated after its last change, the model may rest on old numbers: press F9 in Excel, "
                    "save, and solve again.",
                    cell,
                )
                return
