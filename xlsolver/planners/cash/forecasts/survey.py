"""Looks through a workbook for the one table that is its cash forecast."""

import itertools
import math

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.notes import Note, note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.assembly import combine
from xlsolver.planners.cash.forecasts.candidates import NO_FORECAST, Candidate, candidates_on
from xlsolver.planners.cash.forecasts.hints import HOW_TO_POINT, Hints
from xlsolver.planners.cash.forecasts.result import CashForecast, workings
from xlsolver.planners.cash.forecasts.sequels import carries_on, fills_a_year, join
from xlsolver.planners.cash.forecasts.stamps import stamp
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells, find_sheet
from xlsolver.workbook.report_sheets import report_sheets

_MOST_LISTED, _MOST_YEAR_SHEETS = 6, 11
_NO_EVIDENCE = 0.25


class NothingFound(ModelError):
    """There is no table with periods at all."""


def survey(book: Cells, hints: Hints) -> CashForecast:
    """Raises ModelError, with the candidates by cell, where no reading is certain."""
    candidates = find_candidates(book, hints)
    if not candidates:
        place = f"on the sheet {quote_sheet(hints.sheet)}" if hints.sheet else "in this file"
        raise NothingFound(
            f"No row or column of dates, weeks or months with amounts beside it was found {place}.", HOW_TO_POINT
        )
    chosen = _choose(_joined(candidates))
    for made in (made for each in chosen for made in each.notes):
        note(*made)
    return combine([each.forecast for each in chosen if each.forecast])


def find_candidates(book: Cells, hints: Hints) -> list[Candidate]:
    """The likeliest first."""
    sheets = [sheet for sheet in book.sheet_names() if sheet not in report_sheets(book)]
    if hints.sheet is not None:
        if (named := find_sheet(book, hints.sheet)) is None:
            raise ModelError(
                f"There is no sheet {quote_sheet(hints.sheet)}. Choose {one_of(map(quote_sheet, sheets))}."
            )
        sheets = [named]
    found = [each for sheet in sheets for each in candidates_on(book, sheet, hints)]
    return sorted(found, key=lambda each: -each.score)


def _joined(candidates: list[Candidate]) -> list[Candidate]:
    """Blocks of less than a year become one candidate with those that carry them on."""
    left = [each for each in candidates if each.score > NO_FORECAST and not each.side and not each.spread.is_list]
    found = [each for each in candidates if each not in left]
    sheets = list(candidates[0].spread.view.book.sheet_names())
    left.sort(key=lambda each: (sheets.index(each.spread.view.sheet), each.spread.extent.top))
    while left:
        run = [left.pop(0)]
        if not (run[0].forecast and fills_a_year(run[0].forecast)):
            while later := next((each for each in left if _is_sequel(run[-1], each)), None):
                run.append(later)
                left.remove(later)
        found.append(run[0] if len(run) == 1 else _as_one(run))
    return sorted(found, key=lambda each: (-each.score, candidates.index(each)))


def _is_sequel(first: Candidate, later: Candidate) -> bool:
    """On another sheet, the balances must say so too."""
    if first.forecast and later.forecast and _opens_with_closing(later.forecast, first.forecast):
        is_alike = first.score == later.score and len(first.forecast.flows) == len(later.forecast.flows)
        return carries_on(first.spread, later.spread) or (is_alike and not fills_a_year(later.forecast))
    return first.spread.view.sheet == later.spread.view.sheet and carries_on(first.spread, later.spread)


def _opens_with_closing(later: CashForecast, first: CashForecast) -> bool:
    total = math.fsum(first.flows)
    return bool(total) and math.isclose(later.opening_cash or 0, (first.opening_cash or 0) + total, abs_tol=0.011)


def _as_one(run: list[Candidate]) -> Candidate:
    whole = run[0]
    whole.score, whole.notes = max(each.score for each in run), [made for each in run for made in each.notes]
    whole.faults = tuple(fault for each in run for fault in each.faults)
    try:
        whole.forecast = None if whole.faults else join([each.forecast for each in run if each.forecast])
    except ModelError as error:
        whole.forecast, whole.faults = None, error.faults
    return whole


def _choose(candidates: list[Candidate]) -> list[Candidate]:
    sides = [each for each in candidates if each.side]
    whole = [each for each in candidates if not each.side]
    whole = [
        each for each in whole if not any(_gives_way(each, other) for other in whole if other is not each)
    ] or whole
    best = max(whole, key=lambda each: each.score, default=None)
    lists = [each for each in sides if each.spread.axis.style == "date"] or sides
    if {each.side for each in lists} == {1, -1} and (
        best is None or best.score <= (_NO_EVIDENCE if best.forecast is None else NO_FORECAST)
    ):
        for each in lists:
            if each.faults:
                raise ModelError(*each.faults)
        _check_are_apart(lists)
        return lists
    if best is None or (best.forecast is None and best.score < NO_FORECAST and sides):
        what = "receipts" if sides[0].side > 0 else "payments"
        found = f"Only {what} were found, in {sides[0].name}. A plan needs both receipts and payments."
        raise ModelError(found, *(each.faults[0] for each in whole[:_MOST_LISTED] if each.faults), HOW_TO_POINT)
    if best.forecast is None:
        others = [
            fault
            for each in whole[:_MOST_LISTED]
            if each is not best and best.score < NO_FORECAST
            for fault in each.faults[:1]
        ]
        raise ModelError(*dict.fromkeys((*best.faults, *others)), HOW_TO_POINT)
    is_weak = not workings(best.forecast).is_proven
    rivals = [
        each for each in whole if each.score == best.score or (best.score <= _NO_EVIDENCE and is_weak and each.forecast)
    ]
    rivals += [each for each in sides if each.spread.is_list and is_weak and best.spread.is_list]
    return [best if len(rivals) == 1 else _settle(rivals)]


def _check_are_apart(lists: list[Candidate]) -> None:
    """Invoices on one sheet and their receipts on another would count twice."""
    for one, other in itertools.combinations(lists, 2):
        mine, theirs = (
            {item.amount for item in workings(each.forecast).items} for each in (one, other) if each.forecast
        )
        is_sales = any(words.SALES.spell(each.spread.view.sheet) for each in (one, other))
        if one.side == other.side and (is_sales or 2 * len(mine & theirs) > min(len(mine), len(theirs))):
            raise ModelError(
                f"The same items may be in both {one.name} and {other.name}. Give each list to plan the names "
                "lp_forecast_periods and lp_forecast_receipts or lp_forecast_payments, with its sheet as their scope."
            )


def _settle(rivals: list[Candidate]) -> Candidate:
    """Of tables that are as likely, the one that adds up the others."""
    flows = [each.forecast.flows for each in rivals if each.forecast]
    if len(flows) == len(rivals) > 2 and len(set(map(len, flows))) == 1:
        for each, own in zip(rivals, flows, strict=True):
            if np.allclose(2 * np.array(own), np.sum(flows, axis=0), atol=len(flows)):
                return each
    places = one_of([str(each.spread.area(each.spread.axis.line)) for each in rivals[:_MOST_LISTED]])
    cure = (
        " Name the sheet to plan, with --sheet. To plan a group's entities together, start from `xlsolver new "
        "cashflow-group`."
    ) * (len({each.spread.view.sheet for each in rivals}) > 1)
    raise ModelError(
        f"More than one table may be the cash forecast: those with their periods in {places}.{cure}", HOW_TO_POINT
    )


def _gives_way(one: Candidate, other: Candidate) -> bool:
    """It repeats the other or its start, sums it up in longer periods, or carries it on."""
    mine, theirs = one.forecast, other.forecast
    if mine is None or theirs is None:
        return False
    total = math.fsum(theirs.flows)
    years = [stamp(each.spread.view.sheet) for each in (one, other)]
    numbers = [each.number or 0 for each in years if each and each.style == "year"]
    is_next_year = len(numbers) == 2 and numbers[0] == numbers[1] + 1 < _MOST_YEAR_SHEETS
    is_alike = not other.spread.is_list and other.score == one.score and theirs.actuals < len(theirs.flows)
    if is_alike and (is_next_year or _opens_with_closing(mine, theirs)):
        text = (
            f"The forecast goes on in {one.name}, which is not planned. To plan it too, point at the periods of all "
            "the parts, with commas between."
        )
        other.notes.append(Note(text, str(one.spread.area(one.spread.axis.line))))
        return True
    openings = {round(each.opening_cash) for each in (mine, theirs) if each.opening_cash is not None}
    if len(openings) > 1 and one.score == other.score:
        return False
    count = len(mine.flows)
    if count < len(theirs.flows) and any(mine.flows) and np.allclose(mine.flows, theirs.flows[:count], atol=0.011):
        other.score = max(other.score, one.score)
        return True
    if not total or not math.isclose(math.fsum(mine.flows), total, rel_tol=1e-6, abs_tol=0.011):
        return False
    if len(mine.flows) == len(theirs.flows) and not np.allclose(mine.flows, theirs.flows, atol=0.011):
        return False

    def merit(each: Candidate, forecast: CashForecast) -> tuple[object, ...]:
        position = -each.spread.view.book.sheet_names().index(each.spread.view.sheet), -each.spread.axis.line
        return not each.spread.is_list, len(forecast.flows), each.score, len(workings(forecast).items), position

    if gives_way := merit(one, mine) < merit(other, theirs):
        other.score = max(other.score, one.score)
    return gives_way
