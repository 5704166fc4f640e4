"""Reads from a line's formulas which other lines it adds up."""

from collections import Counter
from collections.abc import Iterator

from xlsolver.planners.cash.forecasts.spread import Spread, Terms
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell
from xlsolver.workbook.formula_parser import Unreadable, parse
from xlsolver.workbook.formula_syntax import Call, Chain, Constant, Node, Reference
from xlsolver.workbook.protocol import Cells

_SAMPLE = 7
_MOST_TERMS = 5_000


class _NoSum(Exception):
    pass


def added_cells(book: Cells, cell: Cell) -> list[tuple[Cell, int]] | None:
    """The cells of its own sheet that a formula adds and subtracts. None if it does anything else."""
    formula = book.formulas(cell.sheet).get(cell)
    if formula is None or formula.array:
        return None
    try:
        return list(_added(parse(formula.text, formula.origin.row, formula.origin.column), cell, 1))
    except (Unreadable, _NoSum):
        return None


def _added(node: Node, cell: Cell, sign: int) -> Iterator[tuple[Cell, int]]:
    match node:
        case Reference(place, top, left, bottom, right) if not place.book and place.sheet in (None, cell.sheet):
            rows = sorted(each.at(cell.row, LAST_ROW) for each in (top, bottom))
            columns = sorted(each.at(cell.column, LAST_COLUMN) for each in (left, right))
            if (area := Area(cell.sheet, rows[0], columns[0], rows[1], columns[1])).size > _MOST_TERMS:
                raise _NoSum
            yield from ((each, sign) for each in area.cells())
        case Chain(first, rest) if all(operator in ("+", "-") for operator, _ in rest):
            for operator, part in (("+", first), *rest):
                yield from _added(part, cell, sign if operator == "+" else -sign)
        case Chain(first, (("*", Constant(1.0 | -1.0 as factor)),)):
            yield from _added(first, cell, sign * int(factor))
        case Call("SUM" | ",", arguments):
            for part in arguments:
                yield from _added(part, cell, sign)
        case Call("SUBTOTAL", (Constant(9.0 | 109.0), *parts)):
            for part in parts:
                yield from _added(part, cell, sign)
        case Call("ROUND" | "IFERROR", (part, _)):
            yield from _added(part, cell, sign)
        case Constant(0.0 | None):
            pass
        case _:
            raise _NoSum


def formula_sum(spread: Spread, line: int) -> tuple[Terms, Terms] | None:
    """What most of the line's formulas add up: lines in the same period, and lines in the period before."""
    view, places = spread.view, spread.places
    seen: Counter[tuple[tuple[tuple[int, bool], int], ...]] = Counter()
    sample = range(1, len(places), len(places) // _SAMPLE + 1)
    for period in sample:
        terms: Counter[tuple[int, bool]] = Counter()
        for cell, sign in added_cells(view.book, view.cell(line, places[period])) or ():
            other, place = view.locate(cell)
            if place not in (places[period], places[period - 1]) or cell.sheet != view.sheet:
                break
            if other in spread.series or spread.is_empty(other):
                terms[other, place != places[period]] += sign
        else:
            if terms and all(abs(sign) == 1 for sign in terms.values()) and (line, False) not in terms:
                seen[tuple(sorted(terms.items()))] += 1
    for found, count in seen.most_common(1):
        if 2 * count >= len(sample):
            now, before = ({other: sign for (other, lag), sign in found if lag == wanted} for wanted in (False, True))
            return now, before
    return None
