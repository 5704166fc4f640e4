"""Settles which places along the axis are periods, and what each is called."""

import bisect
import itertools
import math
import re
from collections import Counter
from datetime import date
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import stamps, words
from xlsolver.planners.cash.forecasts.axes import carried_text, label_place
from xlsolver.planners.cash.forecasts.formula_sums import added_cells
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.spread import HEADER_DEPTH, Spread
from xlsolver.planners.cash.forecasts.stamps import DATE, date_part
from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import NotADate, date_order, to_date
from xlsolver.tables.numbers import cure_for
from xlsolver.workbook.values import as_text, is_blank

_LONGEST_RUN = 400


class Slot(NamedTuple):
    """A row or a column of amounts, with the period that it belongs to."""

    place: int
    period: str | date
    is_overdue: bool = False


class Periods:
    """`slots` are in the table's own order, oldest first. `brought_forward` is a place with only a balance."""

    def __init__(self, recipe: Recipe, faults: Faults) -> None:
        self._recipe, self._faults = recipe, faults
        self._spread = spread = recipe.structure.spread
        self._axis, self._view = spread.axis, spread.view
        self._terms = recipe.flow or {line: 1 for line in (recipe.closing,) if line is not None}
        self.brought_forward: int | None = None
        self.per_year: float | None = None
        places = self._regular()
        strays = self._strays(places)
        is_reversed = spread.places[0] > spread.places[-1]
        ordered = sorted([*places, *strays], reverse=is_reversed)
        self.slots = self._dated(ordered, strays) if self._axis.style == DATE else self._labelled(ordered, strays)
        self.span = range(min(self._axis.span.start, *ordered), max(self._axis.span.stop, max(ordered) + 1))

    def _flow(self, place: int) -> float:
        return sum(sign * self._spread.amount(line, place) for line, sign in self._terms.items())

    def _has_flow(self, place: int) -> bool:
        return any(abs(self._spread.amount(line, place)) > 0 for line in self._terms)

    def _regular(self) -> list[int]:
        """The places with a period's name, less totals that have one too, a month 0, and the unfilled end."""
        spread, view, closing = self._spread, self._view, self._recipe.closing
        named = [place for place in spread.places if place in self._axis.stamps]
        places = [place for place in named if not self._sums_own_line(place)] or named
        lines = [*self._terms, *spread.series]
        while len(places) > 1 and all(is_blank(view.value(line, places[-1])) for line in lines):
            places = places[:-1]
        is_period_0 = len(places) > 1 and self._axis.stamps[places[0]].number == 0
        if closing is not None and is_period_0 and not self._has_flow(places[0]):
            self.brought_forward, places = places[0], places[1:]
        return places

    def _sums_own_line(self, place: int) -> bool:
        view, line = self._view, next(iter(self._terms))
        cell = view.cell(line, place)
        formula = view.book.formulas(cell.sheet).get(cell)
        if formula is None or ":" not in formula.text or "!" in formula.text:
            return False
        added = added_cells(view.book, cell) or []
        return len(added) > 1 and all(view.locate(each)[0] == line and sign > 0 for each, sign in added)

    def _strays(self, places: list[int]) -> list[int]:
        """The places that hold flows under no period's name, and are to be read all the same."""
        axis, view, regular = self._axis, self._view, set(places)
        first, last = min(places), max(places)
        reach = range(max(min(axis.span.start, first - 1), 0), max(axis.span.stop, last + 3))
        reach = axis.span if axis.is_bounded else reach
        totals = _Totals(sorted(places), [self._flow(place) for place in sorted(places)])
        kept = []
        for place in (at for at in reach if at not in regular and at != self.brought_forward and self._has_flow(at)):
            text = self._text(place)
            if words.TOTAL.within(text) or self._sums_own_line(place) or self._is_beside_a_period(place):
                continue
            if not words.OVERDUE.within(text) and totals.has(place, self._flow(place), self._recipe.structure.unit):
                continue
            where = view.cell(axis.line, place)
            if place in axis.span or words.OVERDUE.within(text) or (place < first and self._leads_in(place, first)):
                kept.append(place)
            elif text or not view.is_across:
                note(
                    f"The amounts at {where} ({text or 'no label'}) are in no period, and are left out. To plan with "
                    "them, label them like the other periods.",
                    where,
                )
        return kept

    def _text(self, place: int) -> str:
        view, line = self._view, self._axis.line
        near = (line, line - 1, line + 1) if view.is_across else (line, *self._spread.remarks)
        return " ".join(
            filter(None, (as_text(view.value(line, place)), *(view.text(each, place) for each in near[1:])))
        )

    def _is_beside_a_period(self, place: int) -> bool:
        """An Actual or a Variance, next to the planned figure."""
        texts = [self._view.text(self._axis.line + step, place) for step in (1, 2, -1)]
        is_headed = any(words.ACTUAL.within(text) or words.COMPARISON.within(text) or "%" in text for text in texts)
        has_plans = any(
            words.PLANNED.within(self._view.text(self._axis.line + step, min(self._axis.stamps))) for step in (1, 2, -1)
        )
        return self._view.is_across and has_plans and (is_headed or place >= self._axis.span.stop)

    def _leads_in(self, place: int, first: int) -> bool:
        """As a Pre-opening column does: its closing balance is what the first period opens with."""
        if (closing := self._recipe.closing) is None:
            return False
        start = self._spread.amount(closing, first) - self._flow(first)
        if (opening := self._recipe.opening) is not None:
            start = self._spread.amount(opening, first)
        has_balance = self._view.number(closing, place) is not None
        return has_balance and math.isclose(self._spread.amount(closing, place), start, abs_tol=0.011)

    def _dated(self, places: list[int], strays: list[int]) -> list[Slot]:
        view, axis, odd = self._view, self._axis, set(strays)
        values = {
            place: date_part(view.value(axis.line, label_place(axis, place))) for place in places if place not in odd
        }
        order, days = date_order(values.values()), dict[int, date]()
        for place, value in values.items():
            try:
                days[place] = to_date(value, order)
            except NotADate as error:
                self._faults.bad_value(view.cell(axis.line, place), value, str(error))
                self._faults.raise_any()
        merged = {cell: area.cell(0, 0) for area in view.book.merged(view.sheet) if strays for cell in area.cells()}
        slots = []
        for place in places:
            where = view.cell(axis.line, place)
            day = days.get(view.locate(merged.get(where, where))[1])
            is_overdue = day is None and words.OVERDUE.within(self._text(place))
            if day is None and not is_overdue and not (view.is_across and place < min(days)):
                value = view.value(axis.line, place)
                self._faults.bad_value(
                    where, value, cure_for(value, "There are amounts beside it. Type their date there.")
                )
            slots.append(Slot(place, day or min(days.values()), is_overdue))
        for earlier, later in itertools.pairwise(slots if view.is_across else ()):
            if later.period <= earlier.period and earlier.place not in odd and later.place not in odd:  # type: ignore[operator]
                where = view.cell(axis.line, later.place)
                self._faults.add(
                    f"{where} is not later than the date before it. Give each column its own date, in order."
                )
        return slots

    def _labelled(self, places: list[int], strays: list[int]) -> list[Slot]:
        view, axis = self._view, self._axis
        named = [place for place in places if place not in strays]
        labels = {place: as_text(view.value(axis.line, label_place(axis, place))) for place in named}
        groups = [list(same) for _, same in itertools.groupby(named, lambda at: at if view.is_across else labels[at])]
        if self._spread.remarks and self._recipe.closing is None and len(groups) > len(set(labels.values())):
            self._faults.add(
                f"{view.cell(axis.line, groups[-1][0])} repeats an earlier period, which may be the same one or a year "
                "later. Sort the rows by period, or give each year's periods their own labels."
            )
        self._check_steps([group[0] for group in groups], strays)
        repeats = Counter(labels[group[0]].casefold() for group in groups)
        names = [labels[group[0]] for group in groups]
        if max(repeats.values()) > 1:
            names = self._told_apart(names, [group[0] for group in groups])
        periods = {place: name for group, name in zip(groups, names, strict=True) for place in group}
        slots = []
        for place in places:
            where, text = view.cell(axis.line, place), as_text(view.value(axis.line, place))
            is_overdue = place in strays and words.OVERDUE.within(text)
            if place in strays and not is_overdue:
                if not text and not view.is_across:
                    self._faults.bad_value(where, None, "There are amounts beside it. Type their period there.")
                note(f'"{text}" at {where} counts as one period, like the others.', where)
            slots.append(Slot(place, names[0] if is_overdue else periods.get(place, text or where.a1), is_overdue))
        return slots

    def _check_steps(self, places: list[int], strays: list[int]) -> None:
        """Periods must follow evenly, or interest would be for the wrong time."""
        axis = self._axis
        found = [axis.stamps[place] for place in places]
        self.per_year, usual = stamps.periods_per_year(found, axis.caption), stamps.usual_step(found)
        if usual is None or (self.per_year == stamps.PER_YEAR["week"] and axis.style == stamps.MONTH):
            return
        for step, (before, place) in zip(stamps.steps(found), itertools.pairwise(places), strict=True):
            between = sum(before < stray < place for stray in strays)
            if step not in (None, usual * (1 + between)) or (step is None and between and axis.tells_time):
                at = next((stray for stray in strays if before < stray < place), place)
                self._faults.bad_value(
                    self._view.cell(axis.line, at),
                    self._view.value(axis.line, at),
                    f"That does not follow {as_text(self._view.value(axis.line, label_place(axis, before)))}. List "
                    "every period in order, with 0 for no flow. If it sums up others, label it Total.",
                )

    def _told_apart(self, names: list[str], places: list[int]) -> list[str]:
        """Q1 comes again each year: the header above says which, or else a count does."""
        for line in (self._axis.line - 1, self._axis.line + 1):
            above = [carried_text(self._view, line, place, self._axis.span.start) for place in places]
            joined = [f"{name} {year}".strip() for name, year in zip(names, above, strict=True)]
            if line not in self._spread.series and len({each.casefold() for each in joined}) == len(joined):
                return joined
        seen: Counter[str] = Counter()
        counts = [seen.update([name.casefold()]) or seen[name.casefold()] for name in names]
        return [name if count == 1 else f"{name} ({count})" for name, count in zip(names, counts, strict=True)]


class _Totals:
    """Knows a total by its arithmetic: it is the sum of the periods just before it, or just after."""

    def __init__(self, places: list[int], flows: list[float]) -> None:
        self._places, self._sums = places, [0.0, *itertools.accumulate(flows)]

    def has(self, place: int, flow: float, unit: float) -> bool:
        at, sums = bisect.bisect(self._places, place), self._sums
        ends = {0, len(sums) - 1, *range(max(at - _LONGEST_RUN, 0), min(at + _LONGEST_RUN, len(sums)))} - {at}
        return any(
            abs((sums[max(at, end)] - sums[min(at, end)]) - flow)
            <= min(unit * abs(at - end) / 2, abs(flow) / 500) + 1e-6 + 1e-9 * abs(flow)
            for end in ends
            if abs(at - end) > 1 or (end < at and self._places[end - 1] < self._places[end] - 1 and end)
        )


def count_actuals(spread: Spread, slots: list[Slot]) -> int:
    """How many leading slots a header, or a column beside them, marks as actuals."""
    view, axis = spread.view, spread.axis
    near = range(axis.line - HEADER_DEPTH, axis.line + HEADER_DEPTH) if view.is_across else [axis.line, *spread.remarks]
    for line in (each for each in near if each not in spread.series):

        def mark(place: int, line: int = line) -> str:
            text = carried_text(view, line, place, slots[0].place) if view.is_across else view.text(line, place)
            return re.sub(r"(?<=\d)(?=[AF]$)", " ", text)

        def is_actual(slot: Slot, line: int = line) -> bool:
            text = mark(slot.place)
            is_short = view.is_across or line == axis.line or words.ACTUAL.spell(text)
            return is_short and words.ACTUAL.within(text) and not words.PLANNED.within(text)

        count = len(list(itertools.takewhile(is_actual, slots)))
        if count and (
            len(mark(slots[0].place)) > 1 or (count < len(slots) and mark(slots[count].place) in ("F", "P", "B"))
        ):
            return count
    return 0
