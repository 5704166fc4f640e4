"""Looks through a workbook for the one table that is its cash forecast."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.notes import Note, Noting, note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.assembly import assemble, combine
from xlsolver.planners.cash.forecasts.axes import FREE, free_axes
from xlsolver.planners.cash.forecasts.flows import find_recipe
from xlsolver.planners.cash.forecasts.hints import HOW_TO_POINT, Hints
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.result import CashForecast, workings
from xlsolver.planners.cash.forecasts.spread import Spread, find_spreads, spread_of
from xlsolver.planners.cash.forecasts.stamps import stamp
from xlsolver.planners.cash.forecasts.view import View
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells, find_sheet
from xlsolver.workbook.report_sheets import report_sheets

_AGE_BAND = re.compile(
    r"\D{0,12}(?:\d{1,3} ?(?:-|–|to) ?(?:30|60|90|120|180)|(?:>|over) ?\d{2,3}|\d{2,3} ?(?:\+|and over))\D{0,20}", re.I
)
_MOST_LISTED, _MOST_YEAR_SHEETS = 6, 11
# What speaks for a table, and against it. A bank statement with its balance ranks below any table of cash by period.
_FOR_CASH_WORDS, _FOR_A_BALANCE = 3.0, 2.0
_FOR_A_LIST, _FOR_THE_PAST, _FOR_YEARS, _FOR_ONE_WAY, _FOR_NO_FORECAST = -2.5, -1.5, -1.0, -0.25, -20.0


class NothingFound(ModelError):
    """There is no table with periods at all."""


@dataclass(eq=False)
class Candidate:
    spread: Spread
    forecast: CashForecast | None = None
    faults: tuple[str, ...] = ()
    notes: list[Note] = field(default_factory=list)
    score: float = 0.0
    side: int = 0
    """1 for a list of receivables alone, and -1 for one of payables."""

    @property
    def name(self) -> str:
        return f"the table with its periods in {self.spread.area(self.spread.axis.line)}"


def survey(book: Cells, hints: Hints) -> CashForecast:
    """Raises ModelError, with the candidates by cell, where no reading is certain."""
    candidates = find_candidates(book, hints)
    if not candidates:
        place = f"on the sheet {quote_sheet(hints.sheet)}" if hints.sheet else "in this file"
        raise NothingFound(
            f"No row or column of dates, weeks or months with amounts beside it was found {place}.", HOW_TO_POINT
        )
    chosen = _choose(candidates)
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
    found = [_judge(spread, hints) for sheet in sheets for spread in _spreads(book, sheet)]
    found = [
        each
        for each in found
        if each.spread.axis.style != FREE or (each.forecast and workings(each.forecast).is_proven)
    ]
    return sorted(found, key=lambda each: -each.score)


def _spreads(book: Cells, sheet: str) -> Iterator[Spread]:
    """Periods that only count, or are mere words, are looked at only where no table tells the time."""
    views = [View(book, sheet, is_across) for is_across in (True, False)]
    spreads = [spread for view in views for spread in find_spreads(view) if spread.series]
    timed = [spread for spread in spreads if spread.axis.tells_time]
    if not spreads and book.extent(sheet).size < 100_000:
        spreads = [spread for view in views for axis in free_axes(view) if (spread := spread_of(axis)).series]
    for spread in spreads:
        rivals = [
            other for other in timed if other is not spread and other.extent.overlap(spread.area(spread.axis.line))
        ]
        if not any(
            not spread.axis.tells_time or len(other.places) > len(spread.places)
            for other in rivals
            if other.view is not spread.view or not spread.axis.tells_time
        ):
            yield spread


def is_ageing(texts: list[str]) -> bool:
    return sum(bool(_AGE_BAND.fullmatch(text)) for text in texts) > 1


def _judge(spread: Spread, hints: Hints) -> Candidate:
    candidate, titles = Candidate(spread), " ".join(spread.titles)
    labels = [spread.label(line) for line in spread.lines]
    is_ledger = not spread.view.is_across and hints.sheet is None and words.LEDGER.within(titles)
    if is_ledger or (not spread.view.is_across and is_ageing(labels)):
        candidate.score = _FOR_NO_FORECAST
        candidate.faults = (
            f"{quote_sheet(spread.view.sheet)} is an ageing or a ledger: it does not say when cash will move.",
        )
        return candidate
    says_cash = words.CASH.within(titles)
    try:
        with Noting(private=True) as candidate.notes:
            recipe = find_recipe(spread, hints)
            lines = [*recipe.flow, *(line for line in (recipe.opening, recipe.closing) if line is not None)]
            says_cash = says_cash or any(words.CASH.within(spread.label(line)) for line in lines)
            has_balance = recipe.opening is not None or recipe.closing is not None
            candidate.score += _FOR_A_BALANCE * has_balance
            candidate.score += _FOR_ONE_WAY * (bool(recipe.flow) and not recipe.structure.goes_both_ways(recipe.flow))
            if not has_balance:
                _check_is_cash(candidate, recipe)
            if recipe.flow and not says_cash and not any(words.MONEY_HELD.within(spread.label(line)) for line in lines):
                _check_is_no_profit(candidate, next(iter(recipe.flow)))
            candidate.forecast = assemble(recipe)
    except ModelError as error:
        candidate.faults = error.faults
        says_cash = says_cash or (candidate.score == 0 and sum(map(words.CASH.within, labels)) > 1)
    is_yearly = candidate.forecast is not None and workings(candidate.forecast).per_year == 1
    candidate.score += (
        _FOR_CASH_WORDS * says_cash
        + _FOR_A_LIST * spread.is_list
        + _FOR_YEARS * (is_yearly or spread.axis.style == "year")
        + _FOR_THE_PAST * words.PAST.within(spread.view.sheet)
    )
    return candidate


def _check_is_cash(candidate: Candidate, recipe: Recipe) -> None:
    """With no balance to prove it, the flow must go both ways."""
    spread, flow = candidate.spread, recipe.flow
    line, titles = next(iter(flow)), spread.titles
    label, totals = spread.label(line), spread.total(flow)
    if spread.is_list or (len(flow) == 1 and line not in recipe.structure.parts):
        headers = [spread.label(each) for each in (line, *spread.remarks)]
        side = words.direction(titles[0]) or words.direction(" ".join(titles[1:]))
        share = np.nansum(totals) / max(np.nansum(np.abs(totals)), 1e-9)
        if len(flow) == 1 and (abs(share) > 0.999 or (side and abs(share) > 0.6 and not spread.signs)):
            candidate.side = side or (-1 if share < 0 else words.direction(" ".join(headers)))
    if candidate.side:
        recipe.flow = {line: flow[line] * candidate.side * int(np.sign(np.nansum(totals)))}
        if words.INVOICED.within(caption := spread.axis.caption) and not words.DUE.within(caption):
            raise ModelError(
                f"{spread.name(spread.axis.line)} has the dates of invoices, not those on which they are due."
            )
        return
    if not recipe.structure.goes_both_ways(flow) and not (len(flow) == 1 and words.says_net_cash(label)):
        candidate.score = _FOR_NO_FORECAST / 2
        raise ModelError(
            f"{spread.name(line)} has no payments to set against receipts, or has them without a minus sign."
        )


def _check_is_no_profit(candidate: Candidate, line: int) -> None:
    spread = candidate.spread
    if any(known.within(f"{spread.label(line)} {spread.view.sheet}") for known in (words.PROFIT, words.STATEMENT)):
        candidate.score = _FOR_NO_FORECAST / 2
        raise ModelError(f"{spread.name(line)} looks like a line of the accounts, not a cash flow.")


def _choose(candidates: list[Candidate]) -> list[Candidate]:
    sides = [each for each in candidates if each.side]
    whole = [each for each in candidates if not each.side]
    whole = [
        each for each in whole if not any(_gives_way(each, other) for other in whole if other is not each)
    ] or whole
    best = max(whole, key=lambda each: each.score, default=None)
    lists = [each for each in sides if each.spread.axis.style == "date"] or sides
    if {each.side for each in lists} == {1, -1} and (
        best is None or best.score <= (0 if best.forecast is None else -5)
    ):
        if len(lists) > 2:
            raise _unsure(lists, "Receipts and payments are kept in several tables")
        for each in lists:
            if each.faults:
                raise ModelError(*each.faults)
        return lists
    if best is None or (best.forecast is None and best.score < -5 and sides):
        what = "receipts" if sides[0].side > 0 else "payments"
        raise ModelError(
            f"Only {what} were found, in {sides[0].name}. A plan needs both receipts and payments.", HOW_TO_POINT
        )
    if best.forecast is None:
        others = [
            fault for each in whole[:_MOST_LISTED] if each is not best and best.score < -5 for fault in each.faults[:1]
        ]
        raise ModelError(*dict.fromkeys((*best.faults, *others)), HOW_TO_POINT)
    is_weak = not workings(best.forecast).is_proven
    rivals = [each for each in whole if each.score == best.score or (best.score <= 0 and is_weak and each.forecast)]
    rivals += [each for each in sides if each.spread.is_list and is_weak and best.spread.is_list]
    if len(rivals) > 1:
        raise _unsure(rivals, "More than one table may be the cash forecast")
    return [best]


def _gives_way(one: Candidate, other: Candidate) -> bool:
    """It repeats the other, sums it up in longer periods, or carries it on."""
    mine, theirs = one.forecast, other.forecast
    if mine is None or theirs is None:
        return False
    total = math.fsum(theirs.flows)
    years = [stamp(each.spread.view.sheet) for each in (one, other)]
    numbers = [each.number or 0 for each in years if each and each.style == "year"]
    is_next_year = len(numbers) == 2 and numbers[0] == numbers[1] + 1 < _MOST_YEAR_SHEETS
    opens_with_closing = total and math.isclose(
        mine.opening_cash or 0, (theirs.opening_cash or 0) + total, abs_tol=0.011
    )
    is_alike = not other.spread.is_list and other.score == one.score and theirs.actuals < len(theirs.flows)
    if is_alike and (is_next_year or opens_with_closing):
        text = f"The forecast goes on in {one.name}, which is not planned. To plan that part, name its sheet."
        other.notes.append(Note(text, str(one.spread.area(one.spread.axis.line))))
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


def _unsure(rivals: list[Candidate], reason: str) -> ModelError:
    places = one_of([str(each.spread.area(each.spread.axis.line)) for each in rivals[:_MOST_LISTED]])
    return ModelError(
        f"{reason}: those with their periods in {places}. Name the sheet to plan, with --sheet.", HOW_TO_POINT
    )
