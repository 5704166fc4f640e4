"""Gives each place that is read its period: a date, or a label of its own."""

import itertools
import re
from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import stamps, words
from xlsolver.planners.cash.forecasts.axes import Axis, carried_text, label_place
from xlsolver.planners.cash.forecasts.places import Places
from xlsolver.planners.cash.forecasts.spread import HEADER_DEPTH, Spread
from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import NotADate, date_order, to_date
from xlsolver.tables.numbers import cure_for
from xlsolver.workbook.values import CellValue, as_text, describe

_ANSWERS = {"true": 1, "yes": 1, "false": -1, "no": -1}


class Slot(NamedTuple):
    """A row or a column of amounts, with the period that it belongs to."""

    place: int
    period: str | date
    is_overdue: bool = False


def dated_slots(spread: Spread, places: Places, faults: Faults) -> list[Slot]:
    view, axis = spread.view, spread.axis
    days = _days(axis, places.named, faults)
    first_day, first_place = min(days.values()), min(days)
    merged = {cell: area.cell(0, 0) for area in view.book.merged(view.sheet) if places.strays for cell in area.cells()}
    slots = []
    for place in places.ordered:
        where = view.cell(axis.line, place)
        day = days.get(view.locate(merged.get(where, where))[1])
        is_overdue = day is None and words.OVERDUE.within(places.text(place))
        if day is None and not is_overdue and not (view.is_across and place < first_place):
            value = view.value(axis.line, place)
            faults.bad_value(where, value, cure_for(value, "There are amounts beside it. Type their date there."))
        elif day is None and not is_overdue:
            note(f"{where} has no date. Its flows are planned with the first period's, on {first_day}.", where)
        slots.append(Slot(place, day or first_day, is_overdue))
    for earlier, later in itertools.pairwise(places.named if view.is_across else ()):
        if days[later] <= days[earlier]:
            where = view.cell(axis.line, later)
            faults.add(f"{where} is not later than the date before it. Give each column its own date, in order.")
    return slots


def mixed_slots(spread: Spread, places: Places) -> list[Slot]:
    """Periods of two lengths are planned by their last days, so that interest is for the right time."""
    view, axis, slots = spread.view, spread.axis, list[Slot]()
    for before, place in itertools.pairwise([None, *places.ordered]):
        assert place is not None
        span = stamps.months_of(_name(axis, place))
        previous = None if before is None else stamps.months_of(_name(axis, before))
        if span is None or (previous and span.start != previous.stop):
            odd = places.longer[0]
            raise ModelError(
                f"{view.cell(axis.line, odd)} {describe(_name(axis, odd))}, and the periods before it are of another "
                "length. Head each period with its last date, so that interest is for the right time. Or point at the "
                "shorter periods, to plan those alone."
            )
        slots.append(Slot(place, date(span.stop // 12, span.stop % 12 + 1, 1) - timedelta(1)))
    where = view.cell(axis.line, places.longer[0])
    note(f"The periods are longer from {where} on. Each period's flow is planned for its last day.", where)
    return slots


def _days(axis: Axis, places: list[int], faults: Faults) -> dict[int, date]:
    values = {place: stamps.date_part(_name(axis, place)) for place in places}
    order, days = date_order(values.values()), {}
    is_text = any(isinstance(value, str) for value in values.values())
    if is_text and order is None and (order := stamps.even_order(list(values.values()), axis.caption)):
        where = axis.view.area(axis.line, axis.span)
        note(f"The dates in {where} are read with the {order} first: only so do they follow evenly.", where)
    for place, value in values.items():
        try:
            days[place] = to_date(value, order)
        except NotADate as error:
            faults.bad_value(axis.view.cell(axis.line, place), value, str(error))
            faults.raise_any()
    return days


def _name(axis: Axis, place: int) -> CellValue:
    return axis.view.value(axis.line, label_place(axis, place))


def labelled_slots(
    spread: Spread, places: Places, is_ordered: bool, is_panel: bool, faults: Faults
) -> tuple[list[Slot], float | None]:
    """Also how many periods make a year, if the labels tell. `is_ordered` where a balance runs down the rows."""
    view, axis = spread.view, spread.axis
    labels = {place: as_text(_name(axis, place)) for place in places.named}
    order = {label: at for at, label in enumerate(dict.fromkeys(labels.values()))}
    rows = sorted(labels, key=lambda at: order[labels[at]]) if is_panel else list(labels)
    groups = [list(same) for _, same in itertools.groupby(rows, lambda at: at if view.is_across else labels[at])]
    firsts = [group[0] for group in groups]
    names = [labels[place] for place in firsts]
    if len({name.casefold() for name in names}) < len(names):
        names = _told_apart(spread, names, firsts, may_count=is_ordered or not spread.remarks, faults=faults)
    per_year = _check_steps(axis, firsts, places.strays, faults)
    periods = {place: name for group, name in zip(groups, names, strict=True) for place in group}
    slots = []
    for place in places.ordered:
        where, text = view.cell(axis.line, place), as_text(view.value(axis.line, place))
        is_overdue = place in places.strays and words.OVERDUE.within(text)
        if place in places.strays and not is_overdue:
            if not text and not view.is_across:
                faults.bad_value(where, None, "There are amounts beside it. Type their period there.")
            note(f'"{text}" at {where} counts as one period, like the others.', where)
        slots.append(Slot(place, names[0] if is_overdue else periods.get(place, text or where.a1), is_overdue))
    return slots, per_year


def _check_steps(axis: Axis, places: list[int], strays: set[int], faults: Faults) -> float | None:
    """Periods must follow evenly, or interest would be for the wrong time. Returns how many make a year."""
    found = [axis.stamps[place] for place in places]
    per_year, usual = stamps.periods_per_year(found, axis.caption), stamps.usual_step(found)
    if usual is None or (per_year == stamps.PER_YEAR["week"] and axis.style == stamps.MONTH):
        return per_year
    for step, (before, place) in zip(stamps.steps(found), itertools.pairwise(places), strict=True):
        between = sorted(stray for stray in strays if before < stray < place)
        if step not in (None, usual * (1 + len(between))) or (step is None and between and axis.tells_time):
            odd = [*between, place][0]
            faults.bad_value(
                axis.view.cell(axis.line, odd),
                axis.view.value(axis.line, odd),
                f"That does not follow {as_text(_name(axis, before))}. List every period in order, with 0 for no "
                "flow. If it sums up others, label it Total.",
            )
    return per_year


def _told_apart(spread: Spread, names: list[str], places: list[int], may_count: bool, faults: Faults) -> list[str]:
    """Q1 comes again each year: the header beside it says which, or else a count does."""
    view, axis = spread.view, spread.axis
    for line in (axis.line - 1, axis.line + 1):
        years = [carried_text(view, line, place, axis.span.start) for place in places]
        joined = [f"{name} {year}".strip() for name, year in zip(names, years, strict=True)]
        is_header = view.is_across and line not in spread.series
        if (is_header or all(map(stamps.is_year, years))) and len({each.casefold() for each in joined}) == len(joined):
            return joined
    if not may_count:
        faults.add(
            f"{view.cell(axis.line, places[-1])} repeats an earlier period, which may be the same one or a year later. "
            "Sort the rows by period, or give each year's periods their own labels."
        )
    seen, counted = Counter[str](), []
    for name in names:
        seen[name.casefold()] += 1
        counted.append(name if (count := seen[name.casefold()]) == 1 else f"{name} ({count})")
    return counted


def count_actuals(spread: Spread, slots: list[Slot]) -> int:
    """How many leading periods a header, or a column beside them, marks as actuals."""
    view, axis = spread.view, spread.axis
    near = range(axis.line - HEADER_DEPTH, axis.line + HEADER_DEPTH) if view.is_across else [axis.line, *spread.lines]
    count = max(_marked_actual(spread, line, slots) for line in near if line not in spread.series)
    return len({slot.period for slot in slots[:count]} - {slot.period for slot in slots[count:]})


def _marked_actual(spread: Spread, line: int, slots: list[Slot]) -> int:
    view = spread.view
    is_header = view.is_across or line == spread.axis.line

    def mark(slot: Slot) -> str:
        # A column such as "is forecast" answers yes or no.
        if (answer := _ANSWERS.get(as_text(view.value(line, slot.place)).casefold())) is not None:
            said = words.ACTUAL.within(spread.label(line)) - words.PLANNED.within(spread.label(line))
            return "Actual" if said == answer else ""
        text = carried_text(view, line, slot.place, slots[0].place) if view.is_across else view.text(line, slot.place)
        return re.sub(r"(?<=\d)(?=[AF]$)", " ", text)

    def is_actual(text: str) -> bool:
        is_said = words.ACTUAL.spell(text) or (is_header and len(text) < 30 and words.ACTUAL.within(text))
        return is_said and not words.PLANNED.within(text)

    count = len(list(itertools.takewhile(is_actual, map(mark, slots))))
    # A lone A may be a grade or a column's letter.
    is_clear = len(mark(slots[0])) > 1 or (count < len(slots) and mark(slots[count]) in ("F", "P"))
    return count if is_clear else 0
