"""Reads the forecast, and with it the plan's periods."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.planners.cash.forecasts import horizon
from xlsolver.planners.cash.forecasts.lines import FlowLine, FlowLines, flow_lines, leave_out
from xlsolver.planners.cash.forecasts.result import workings
from xlsolver.planners.cash.headers import FORECAST
from xlsolver.planners.cash.reading.calendars import place, read_calendar
from xlsolver.planners.cash.reading.labels import check_labels, labelled_periods
from xlsolver.planners.cash.timeline import Dated, Labelled, Timeline
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import SerialDate, as_text

MOST_YEARS = 30


class Forecast(NamedTuple):
    timeline: Timeline
    flows: list[float]
    lines: list[list[FlowLine]]
    """For each period, the amounts that make up its flow, each with its category, entity and currency."""
    is_sparse: bool = False
    """Its dates are a month or more apart."""
    opening: float = 0.0
    account: Sequence[tuple[str, str]] = ()
    """What was read, and from where."""
    past: Sequence[str] = ()
    """The labels before the plan's first, which deals and rates may still name."""

    def period(self, entry: Entry, entries: Entries, roll_back: bool = False) -> int | None:
        """The first period on or after a date, or the last on or before it. Either may lie outside the plan."""
        if isinstance(timeline := self.timeline, Labelled):
            labels = [*self.past, *map(str, timeline.periods)]
            label = entries.member(entry, labels, FORECAST.name)
            return None if label is None else labels.index(label) - len(self.past)
        if (day := entries.date(entry)) is None:
            return None
        day = timeline.calendar.following(day, -1 if roll_back else 1)
        return -1 if day < timeline.days[0] else timeline.period_of(day)


def read_forecast(inputs: Inputs, entries: Entries, listed: FlowLines | None = None) -> Forecast | None:
    """None if not even the periods can be made out. `listed` stands in for the lines of the Forecast table."""
    listed = listed or flow_lines(inputs, entries)
    if not listed.lines:
        where = inputs.tables[FORECAST.name].place
        entries.faults.add(f"The Forecast table at {where} has no rows. Type a period and a cash flow under it.")
        return None
    names = [line.period.value for line in listed.lines]
    is_dated = isinstance(names[0], SerialDate) if listed.found else any(map(is_date, names))
    if (found := (_dated if is_dated else _labelled)(listed, inputs, entries)) is None:
        return None
    timeline, places = found
    leave_out(listed, inputs, entries)
    lines: list[list[FlowLine]] = [[] for _ in timeline.periods]
    for period, line in zip(places, listed.lines, strict=True):
        lines[period].append(line)
    is_sparse = all(later - earlier >= 18 for earlier, later in itertools.pairwise(sorted(set(places))))
    flows = [math.fsum(line.amount for line in own) for own in lines]
    opening = horizon.opening_cash(listed, inputs, entries)
    planned = {str(period).casefold() for period in timeline.periods}
    labels = () if is_dated else dict.fromkeys(map(as_text, names))
    past = list(itertools.takewhile(lambda label: label.casefold() not in planned, labels))
    return Forecast(timeline, flows, lines, is_sparse, opening, listed.account, past)


def _labelled(listed: FlowLines, inputs: Inputs, entries: Entries) -> tuple[Timeline, list[int]] | None:
    periods = list(dict.fromkeys(line.period for line in listed.lines))
    per_year = workings(listed.found).per_year if listed.found else check_labels(periods, entries)
    horizon.between_labels(listed, inputs, entries)
    if _is_all_past(listed, inputs, entries):
        return None
    table, planned = inputs.tables[FORECAST.name], {line.period for line in listed.lines}
    table.rows = [row for row in table.rows if row["Period"] in planned]
    return labelled_periods(inputs, [line.period for line in listed.lines], per_year, entries)


def _dated(listed: FlowLines, inputs: Inputs, entries: Entries) -> tuple[Timeline, list[int]] | None:
    read = [entries.date(line.period) for line in listed.lines]
    days, calendar = [day for day in read if day is not None], read_calendar(inputs, entries)
    start, end = (
        None if entry.is_blank else entries.date(entry) for entry in map(inputs.setting, ("Start date", "End date"))
    )
    if len(days) < len(read):
        return None
    days = horizon.from_start_date(listed, days, start, inputs, entries)
    if end is not None:
        horizon.pass_over_later(listed, [day <= end for day in days])
        days = [day for day in days if day <= end]
    if _is_all_past(listed, inputs, entries):
        return None
    first, last = start or min(days), end or max(days)
    if (last - first).days > 366 * MOST_YEARS:
        entries.refuse(
            listed.lines[days.index(max(days))].period,
            f"A plan from {first} to {last} is past the limit of {MOST_YEARS} years. Check the dates.",
        )
        return None
    timeline = Dated(first, last, calendar)
    return timeline, place(timeline, days, [line.amount for line in listed.lines], inputs, entries)


def _is_all_past(listed: FlowLines, inputs: Inputs, entries: Entries) -> bool:
    if not listed.lines:
        entries.faults.add(
            f"The forecast at {inputs.tables[FORECAST.name].place} has nothing left to plan: all its periods are "
            "actuals, before the Start date or after the End date. Extend the forecast, or change those settings."
        )
    return not listed.lines
