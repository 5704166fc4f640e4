"""Reads each table of a sheet as if it were the forecast, and scores how likely it is to be."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.notes import Note, Noting
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.assembly import assemble
from xlsolver.planners.cash.forecasts.axes import FREE, free_axes
from xlsolver.planners.cash.forecasts.flows import find_recipe
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.lookalikes import other_matter
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.result import CashForecast, workings
from xlsolver.planners.cash.forecasts.spread import Spread, find_spreads, spread_of
from xlsolver.planners.cash.forecasts.view import View
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells

_AGE_BAND = re.compile(
    r"\D{0,12}(?:\d{1,3} ?(?:-|–|to) ?(?:30|60|90|120|180)|(?:>|over) ?\d{2,3}|\d{2,3} ?(?:\+|and over))\D{0,20}", re.I
)
# What speaks for a table, and against it. A bank statement with its balance ranks below any table of cash by period.
_FOR_CASH_WORDS, _FOR_A_BALANCE, _FOR_ITS_NAME = 3.0, 2.0, 0.2
_FOR_A_LIST, _FOR_THE_PAST, _FOR_YEARS, _FOR_ONE_WAY, _FOR_NO_FORECAST = -2.5, -1.5, -1.0, -0.25, -20.0
_BY_SIDE = "If you point, give the receipts and the payments, and not this line as the net flow."

NO_FORECAST = -5.0
"""Below this score, a table is something else."""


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


def candidates_on(book: Cells, sheet: str, hints: Hints) -> list[Candidate]:
    found = [_judge(spread, hints) for spread in _spreads(book, sheet)]
    return [
        each
        for each in found
        if each.spread.axis.style != FREE or (each.forecast and workings(each.forecast).is_proven)
    ]


def _spreads(book: Cells, sheet: str) -> list[Spread]:
    """Periods that only count, or are mere words, are looked at only where no table tells the time."""
    views = [View(book, sheet, is_across) for is_across in (True, False)]
    spreads = [spread for view in views for spread in find_spreads(view) if spread.series]
    timed = [spread for spread in spreads if spread.axis.tells_time]
    if not spreads and book.extent(sheet).size < 100_000:
        spreads = [spread for view in views for axis in free_axes(view) if (spread := spread_of(axis)).series]
    return [spread for spread in spreads if not any(_overrides(other, spread) for other in timed)]


def _overrides(timed: Spread, spread: Spread) -> bool:
    """The spread's periods are only labels or dates within a longer table."""
    if timed is spread or not timed.extent.overlap(spread.area(spread.axis.line)):
        return False
    return not spread.axis.tells_time or (timed.view is not spread.view and len(timed.places) > len(spread.places))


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
    sheet_title = next(iter(spread.view.book.texts(spread.view.sheet).values()), "") * spread.view.is_across
    says_cash = words.CASH.within(f"{titles} {sheet_title}")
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
            if not says_cash and any(words.SCHEDULE.within(text) and text.count(" ") < 4 for text in spread.titles):
                candidate.score = _FOR_NO_FORECAST / 2
                raise ModelError(
                    f"{spread.name(lines[-1])} is in a schedule of something other than cash, by its title."
                )
            if not says_cash and (matter := other_matter(recipe)):
                candidate.score = _FOR_NO_FORECAST / 2
                raise ModelError(f"{spread.name(lines[-1])} looks like {matter}, and not like a cash balance.")
            _check_way_round(recipe)
            candidate.forecast = assemble(recipe)
    except ModelError as error:
        candidate.faults = tuple(dict.fromkeys((*_unfit_cell(spread), *error.faults)))
        says_cash = says_cash or (candidate.score == 0 and sum(map(words.CASH.within, labels)) > 1)
    is_yearly = candidate.forecast is not None and workings(candidate.forecast).per_year == 1
    candidate.score += (
        _FOR_CASH_WORDS * says_cash
        + _FOR_A_LIST * spread.is_list
        + _FOR_YEARS * (is_yearly or spread.axis.style == "year")
        + _FOR_ITS_NAME * any(known.within(spread.view.sheet) for known in (words.CASH, words.FORECAST))
        + _FOR_THE_PAST * words.PAST.within(spread.view.sheet)
    )
    return candidate


def _unfit_cell(spread: Spread) -> list[str]:
    """An error or a text among the amounts may be why nothing adds up."""
    view, faults = spread.view, Faults()
    for line, numbers in spread.series.items():
        if not words.COMPARISON.within(label := spread.label(line)) and "%" not in label and np.isnan(numbers).any():
            place = spread.places[int(np.isnan(numbers).argmax())]
            faults.number(view.cell(line, place), view.value(line, place), None, view.mark)
    return faults.messages[:2]


def _check_is_cash(candidate: Candidate, recipe: Recipe) -> None:
    """With no balance to prove it, the flow must go both ways."""
    spread, flow = candidate.spread, recipe.flow
    line, titles = next(iter(flow)), spread.titles
    label, totals = spread.label(line), spread.total(flow)
    is_one_sided = not recipe.structure.goes_both_ways(flow) and words.marked_direction(titles[0])
    if spread.is_list or (len(flow) == 1 and line not in recipe.structure.parts) or is_one_sided:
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


def _check_way_round(recipe: Recipe) -> None:
    """A burn rate is the payments less the receipts."""
    spread, terms = recipe.structure.spread, recipe.flow
    if len(terms) == 1:
        ((net, sign),) = terms.items()
        terms = {line: sign * own for line, own in recipe.structure.parts.get(net, {}).items()}
    ways = {
        (words.direction(spread.label(line)), bool(sign * np.nansum(spread.series[line]) > 0))
        for line, sign in terms.items()
        if line in spread.series
    }
    for line, sign in () if recipe.structure.goes_both_ways(recipe.flow) else (terms | recipe.flow).items():
        is_added = line in spread.series and sign * np.nansum(spread.series[line]) > 0
        if is_added and words.direction(spread.label(line)) < 0 and not words.PARTIAL.within(spread.label(line)):
            raise ModelError(
                f"{spread.name(line)} is added to the cash, but its label says that it is paid out. {_BY_SIDE}"
            )
    if ways == {(-1, True), (1, False)} and recipe.opening is None and recipe.closing is None:
        recipe.flow = {line: -sign for line, sign in recipe.flow.items()}
    elif ways == {(-1, True), (1, False)}:
        raise ModelError(
            f"{spread.name(next(iter(recipe.flow)))} adds the payments and takes off the receipts. {_BY_SIDE}"
        )


def _check_is_no_profit(candidate: Candidate, line: int) -> None:
    spread = candidate.spread
    if any(known.within(f"{spread.label(line)} {spread.view.sheet}") for known in (words.PROFIT, words.STATEMENT)):
        candidate.score = _FOR_NO_FORECAST / 2
        raise ModelError(f"{spread.name(line)} looks like a line of the accounts, not a cash flow.")
