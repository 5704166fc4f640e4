"""A forecast that is kept in several blocks, each of which carries on where the one before ends."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import stamps
from xlsolver.planners.cash.forecasts.result import CashForecast, Pointers, workings
from xlsolver.planners.cash.forecasts.spread import Spread, find_spreads
from xlsolver.planners.cash.forecasts.view import View
from xlsolver.tables.dates import NotADate, date_order, to_date
from xlsolver.workbook.address import Area
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.report_sheets import report_sheets

_DAYS_IN_A_YEAR, _MOST_IN_A_BLOCK = 360, 400
_OF_EACH = ("Periods", "Flows", "Proof")


def carries_on(first: Spread, later: Spread) -> bool:
    """It has mostly the same lines, and its periods come next."""
    if first.is_list or later.is_list or first.axis.style != later.axis.style or not first.axis.tells_time:
        return False
    mine, theirs = ({each.label(line).casefold() for line in each.series} for each in (first, later))
    if first is later or 2 * len(mine & theirs) <= max(len(mine), len(theirs)):
        return False
    if first.axis.style != stamps.DATE:
        one, other = ([each.axis.stamps[at] for at in sorted(each.axis.stamps)] for each in (first, later))
        usual = stamps.usual_step(one)
        is_next = usual is not None and stamps.steps([one[-1], other[0]]) == [usual]
        years = [sum(each.others) for each in (one[-1], other[0])]
        is_new_year = (other[0].number or 0) < (one[-1].number or 0)
        return is_next and one != other and (0 in years or years[1] - years[0] == is_new_year)
    ends = [(first, at) for at in first.places[-2:]] + [(later, later.places[0])]
    values = [stamps.date_part(each.view.value(each.axis.line, at)) for each, at in ends]
    try:
        days = [to_date(value, date_order(values)) for value in values]
    except NotADate:
        return False
    return len(days) == 3 and 0 < (days[2] - days[1]).days <= (days[1] - days[0]).days + 3


def note_sequel(book: Cells, periods: Sequence[Area]) -> None:
    """Tells of a block that carries on from the last of the ranges. Parts on several sheets may go on in any sheet."""
    last = periods[-1]
    if last.size > _MOST_IN_A_BLOCK:
        return
    is_spread_out = len({area.sheet for area in periods}) > 1
    sheets = [each for each in book.sheet_names() if each not in report_sheets(book)] if is_spread_out else [last.sheet]
    spreads = [each for sheet in sheets for each in find_spreads(View(book, sheet, last.height == 1)) if each.series]
    others = [each for each in spreads if not any(map(each.extent.overlap, periods))]
    for own in (each for each in spreads if each.extent.overlap(last)):
        for later in (each for each in others if carries_on(own, each)):
            where = later.area(later.axis.line)
            note(f"The forecast goes on in {where}, which is not planned. Add it to the lp_forecast_ names.", where)
            return


def fills_a_year(forecast: CashForecast) -> bool:
    days = [period for period in forecast.periods if isinstance(period, date)]
    if len(days) > 1:
        return (days[-1] - days[0]).days * len(days) / (len(days) - 1) >= _DAYS_IN_A_YEAR
    return len(forecast.periods) >= (workings(forecast).per_year or math.inf)


def join(parts: Sequence[CashForecast]) -> CashForecast:
    """Each must open with what the one before closes with."""
    first, all_details = parts[0], list(map(workings, parts))
    if len(parts) == 1:
        return first
    starts = [0, *itertools.accumulate(len(part.periods) for part in parts)]
    periods, flows = _periods(parts), [flow for part in parts for flow in part.flows]
    opening, firsts_cell = first.opening_cash, all_details[0].pointers[0].opening
    for part, details, start in list(zip(parts, all_details, starts, strict=False))[1:]:
        where, reached = details.pointers[0].periods[0], (opening or 0.0) + math.fsum(flows[:start])
        # Each block of a sheet finds the one figure that is labelled as the opening cash.
        is_own = part.opening_cash is not None and not set(details.pointers[0].opening) & set(firsts_cell)
        if part.scale != first.scale and details.stated.cell:
            raise ModelError(f"The amounts beside {where} are in another scale. Give them all in one.")
        if details.per_year != all_details[0].per_year:
            raise ModelError(f"The periods in {where} are of another length. Head each period with its last date.")
        slack = start / 2 if all(map(float.is_integer, flows)) else start / 100
        if is_own and abs((part.opening_cash or 0.0) - reached) > min(slack, abs(reached) / 100 + 0.01):
            raise ModelError(
                f"The forecast goes on in {where} with a balance of {part.opening_cash:,.2f}, but the part before it "
                f"ends with {reached:,.2f}. Make them agree."
            )
    roles = zip(*(each.pointers[0] for each in all_details), strict=True)
    pointers = Pointers(*(tuple(itertools.chain(*areas)) for areas in roles))
    blocks = list(zip(starts, all_details, strict=False))
    rows = (row for each in all_details for row in each.account if each is all_details[0] or row[0] in _OF_EACH)
    details = replace(
        all_details[0],
        items=[item._replace(period=start + item.period) for start, each in blocks for item in each.items],
        period_cells=[cell for each in all_details for cell in each.period_cells],
        minimums={start + at: least for start, each in blocks for at, least in each.minimums.items()},
        pointers=[pointers._replace(opening=firsts_cell)],
        areas=[area for each in all_details for area in each.areas],
        account=sorted(
            dict.fromkeys(rows), key=lambda row: (row[0] == "Proof", row[0] != "Periods", row[0] != "Flows")
        ),
        is_proven=all(each.is_proven for each in all_details),
    )
    are_actual = [at < part.actuals for part in parts for at in range(len(part.periods))]
    return CashForecast(periods, flows, [*are_actual, False].index(False), opening, first.scale, [], details)


def _periods(parts: Sequence[CashForecast]) -> list[str | date]:
    """A label that comes again is counted."""
    found: list[str | date] = []
    for number, part in enumerate(parts, 1):
        first, last = part.periods[0], found[-1] if found else None
        is_dated = isinstance(first, date)
        if last and (is_dated != isinstance(last, date) or (is_dated and str(first) <= str(last))):
            where = workings(part).pointers[0].periods[0]
            raise ModelError(f"The periods in {where} do not come after {last}. Give the parts in the order of time.")
        found += [f"{period} ({number})" if not is_dated and period in found else period for period in part.periods]
    return found


def in_blocks(pointers: Pointers) -> list[Pointers]:
    """With several ranges of periods, each other range belongs to the nearest of them above it or level with it."""
    if len(pointers.periods) < 2:
        return [pointers]

    def owner(area: Area) -> Area:
        own = [each for each in pointers.periods if each.sheet == area.sheet and each.top <= area.top]
        if not own:
            raise ModelError(f"{area} is under none of the ranges of lp_forecast_periods. Point at it below them.")
        return min(own, key=lambda each: (area.top - each.top, each.left > area.left, abs(area.left - each.left)))

    return [
        Pointers(
            (periods,),
            opening=pointers.opening if periods == pointers.periods[0] else (),
            **{
                role: tuple(area for area in getattr(pointers, role) if owner(area) == periods)
                for role in ("flows", "receipts", "payments", "closing")
            },
        )
        for periods in pointers.periods
    ]
