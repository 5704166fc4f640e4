"""The lp_forecast_ names, by which a user, or our own Cash sheet, points at a forecast."""

from dataclasses import replace

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.assembly import assemble
from xlsolver.planners.cash.forecasts.axes import find_axes_in, planned_only, pointed_axis
from xlsolver.planners.cash.forecasts.balances import find_balances
from xlsolver.planners.cash.forecasts.directions import sign_amounts, unknown_marks
from xlsolver.planners.cash.forecasts.flows import account_for, find_recipe, top_lines
from xlsolver.planners.cash.forecasts.hints import HOW_TO_POINT, Hints
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.result import CashForecast, Pointers
from xlsolver.planners.cash.forecasts.spread import HEADER_DEPTH, Spread, Terms, find_spreads, spread_of
from xlsolver.planners.cash.forecasts.structure import Structure
from xlsolver.planners.cash.forecasts.view import View
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area, Cell
from xlsolver.workbook.protocol import Cells


def follow(book: Cells, pointers: Pointers, hints: Hints, may_grow: bool = False) -> CashForecast:
    """With `may_grow`, periods that have been added next to the ranges are read too."""
    periods, *others = _checked(book, pointers)
    view = View(book, periods.sheet, periods.height == 1 and periods.width > 1)
    line, start = view.locate(periods.cell(0, 0))
    given = range(start, start + periods.size)
    spread = _spread(view, line, given, may_grow and all(_is_aligned(view, area, given) for area in others))

    def lines(areas: tuple[Area, ...]) -> list[int]:
        return [line for area in areas for line in _lines(view, _clipped(book, area, periods), given)]

    flows, receipts, payments, closing = map(
        lines, (pointers.flows, pointers.receipts, pointers.payments, pointers.closing)
    )
    opening = pointers.opening[0].cell(0, 0) if pointers.opening else None
    if len(named := [*flows, *receipts, *payments, *closing]) > len(set(named)):
        raise ModelError(f"The lp_forecast_ names beside {periods} overlap. Let each line be in one of them.")
    spread = Spread(spread.axis, sorted({*spread.lines, *named}))
    spread.series.update({line: spread.numbers(line) for line in named if line not in spread.series})
    if not (flows or receipts or payments):
        recipe = _from_balances(spread, closing[0], opening) if closing else _unaided(spread, hints)
        return assemble(replace(recipe, opening_cell=opening or recipe.opening_cell))
    if len(flows) == 1 and not (receipts or payments) and spread.remarks:
        is_signed = sign_amounts(spread, flows[0], hints.payment_marks) or (spread.series[flows[0]] < 0).any()
        if not is_signed and (fault := unknown_marks(spread, flows[0])):
            raise ModelError(fault)
    structure = Structure(spread)
    balances = find_balances(structure)
    flow = dict.fromkeys([*flows, *receipts], 1) | _paid(spread, payments, is_sure=may_grow)
    _refuse_double_counting(structure, flow)
    recipe = Recipe(structure, flow, None, closing[0] if closing else None, opening)
    if not closing:
        account_for(recipe, top_lines(structure, {line for each in balances for line in each.lines}))
    for balance in balances if opening and not closing else ():
        is_pointed = balance.opening is not None and view.cell(balance.opening, spread.places[0]) == opening
        if is_pointed and balance.closing is None and structure.matches(spread.total(balance.flow), flow).all():
            recipe.opening = balance.opening
    return assemble(recipe)


def _checked(book: Cells, pointers: Pointers) -> list[Area]:
    """The periods, and then all ranges that run beside them."""
    if len(pointers.periods) != 1 or min(pointers.periods[0].height, pointers.periods[0].width) > 1:
        raise ModelError("lp_forecast_periods must be one row or one column: the cells that name the periods.")
    if len(pointers.opening) > 1 or any(area.size > 1 for area in pointers.opening):
        raise ModelError(f"lp_forecast_opening is {pointers.opening[0]}. Make it one cell.")
    periods = _clipped(book, pointers.periods[0], None)
    areas = [periods]
    for role in ("flows", "receipts", "payments", "closing"):
        for area in (_clipped(book, each, periods) for each in getattr(pointers, role)):
            length = area.size if 1 in (area.height, area.width) else area.width if periods.height == 1 else area.height
            if length != periods.size or (role == "closing" and area.size != length):
                raise ModelError(
                    f"lp_forecast_{role} is {area}, and lp_forecast_periods is {periods}. Give one cell for each "
                    "period."
                )
            areas.append(area)
    return areas


def _clipped(book: Cells, area: Area, periods: Area | None) -> Area:
    """A whole row or column ends where the sheet does."""
    extent = book.extent((periods or area).sheet)
    return area._replace(
        bottom=extent.bottom if area.bottom == LAST_ROW else area.bottom,
        right=extent.right if area.right == LAST_COLUMN else area.right,
    )


def _is_aligned(view: View, area: Area, span: range) -> bool:
    first, last = view.locate(area.cell(0, 0)), view.locate(area.cell(area.height - 1, area.width - 1))
    return area.sheet == view.sheet and (first[1], last[1]) == (span[0], span[-1]) and last[0] < view.own_lines


def _lines(view: View, area: Area, span: range) -> list[int]:
    if _is_aligned(view, area, span):
        return list(
            range(view.locate(area.cell(0, 0))[0], view.locate(area.cell(area.height - 1, area.width - 1))[0] + 1)
        )
    if 1 in (area.height, area.width):
        return [view.borrow(area, span.start)]
    if view.is_across:
        return [view.borrow(area._replace(top=row, bottom=row), span.start) for row in range(area.top, area.bottom + 1)]
    return [view.borrow(area._replace(left=at, right=at), span.start) for at in range(area.left, area.right + 1)]


def _spread(view: View, line: int, span: range, may_grow: bool) -> Spread:
    if (axis := pointed_axis(view, line, span)) is None:
        raise ModelError(f"lp_forecast_periods is {view.area(line, span)}, which is blank. Point it at the periods.")
    found = [
        each for each in find_axes_in(view, line) if each.style == axis.style and set(each.stamps) & set(axis.stamps)
    ]
    if more := sorted({place for each in found for place in each.stamps if place not in span}):
        if may_grow:
            span = range(min(span.start, more[0]), max(span.stop, more[-1] + 1))
            axis = pointed_axis(view, line, span) or axis
        elif more[-1] >= span.stop:
            where = view.cell(line, next(place for place in more if place >= span.stop))
            note(
                f"The periods go on at {where}, past lp_forecast_periods. To plan them, extend the lp_forecast_ names.",
                where,
            )
    axis = replace(axis, is_bounded=not may_grow)
    for table in find_spreads(view):
        if table.extent.overlap(view.area(line, span)) and (
            not view.is_across or abs(table.axis.line - line) < HEADER_DEPTH
        ):
            own = [each for each in table.lines if each != line]
            return Spread(planned_only(axis, own), own)
    return spread_of(axis)


def _unaided(spread: Spread, hints: Hints) -> Recipe:
    try:
        recipe = find_recipe(spread, hints)
    except ModelError as error:
        raise ModelError(*error.faults, HOW_TO_POINT) from None
    if recipe.closing is None and recipe.opening is None and not recipe.structure.goes_both_ways(recipe.flow):
        raise ModelError(
            f"{spread.name(next(iter(recipe.flow)))} has no payments to set against receipts.", HOW_TO_POINT
        )
    return recipe


def _from_balances(spread: Spread, closing: int, opening: Cell | None) -> Recipe:
    structure = Structure(spread)
    for balance in find_balances(structure):
        if balance.closing == closing and (balance.flow or balance.opening is not None):
            return Recipe(structure, balance.flow, balance.opening, closing)
    if opening is None:
        raise ModelError(
            f"No lines add up to the changes in {spread.name(closing)}. To take those changes as the flows, point at "
            "the balance before the first period too, with lp_forecast_opening or --opening."
        )
    return Recipe(structure, {}, None, closing, opening)


def _paid(spread: Spread, payments: list[int], is_sure: bool) -> Terms:
    """Payments are taken off, unless they carry their minus signs already."""
    amounts = np.nan_to_num(np.concatenate([[0.0], *(spread.series[line] for line in payments)]))
    if amounts.sum() >= 0 or is_sure:
        return dict.fromkeys(payments, -1)
    if amounts[amounts > 0].sum() > -amounts.sum() / 4:
        raise ModelError(
            f"The payments in {spread.name(payments[0])} have both signs. If a minus means money going out, point at "
            "them as lp_forecast_flows."
        )
    return dict.fromkeys(payments, 1)


def _refuse_double_counting(structure: Structure, flow: Terms) -> None:
    for line, sign in flow.items():
        is_sure = line in structure.formulas or words.TOTAL.within(structure.spread.label(line))
        parts = structure.parts.get(line, {}) if is_sure else {}
        if twice := [part for part, own in parts.items() if flow.get(part) == sign * own]:
            names = structure.spread.name(line), structure.spread.name(twice[0])
            raise ModelError(f"{names[0]} includes {names[1]}, which would count twice. Point at one of them.")
