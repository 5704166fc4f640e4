"""Reads the forecast, and with it the plan's periods."""

import itertools
import math
import re
from datetime import date
from typing import NamedTuple

from xlsolver.planners.cash.headers import FORECAST, HOLIDAYS
from xlsolver.planners.cash.reading.labels import labelled_periods
from xlsolver.planners.cash.timeline import Dated, Labelled, Timeline
from xlsolver.planners.day_counts import Calendar
from xlsolver.tables.dates import WEEKDAYS, is_date, name_among
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Table, header_key
from xlsolver.workbook.values import as_text

MOST_YEARS = 30


class Forecast(NamedTuple):
    timeline: Timeline
    flows: list[float]
    lines: list[list[Entry]]
    """For each period, the amounts that make up its flow."""
    is_sparse: bool = False
    """Its dates are a month or more apart."""

    def period(self, entry: Entry, entries: Entries, roll_back: bool = False) -> int | None:
        """The first period on or after a date, or the last on or before it. Either may lie outside the plan."""
        if isinstance(timeline := self.timeline, Labelled):
            label = entries.member(entry, list(map(str, timeline.periods)), FORECAST.name)
            return None if label is None else timeline.periods.index(label)
        if (day := entries.date(entry)) is None:
            return None
        day = timeline.calendar.following(day, -1 if roll_back else 1)
        return -1 if day < timeline.days[0] else timeline.period_of(day)


def read_forecast(inputs: Inputs, entries: Entries) -> Forecast | None:
    """None if not even the periods can be made out."""
    table = inputs.tables[FORECAST.name]
    amounts, periods = _amounts(table, entries), table.column("Period")
    if not periods:
        entries.faults.add(f"The Forecast table at {table.place} has no rows. Type a period and a cash flow under it.")
        return None
    found = (
        _dated(inputs, periods, entries)
        if any(is_date(entry.value) for entry in periods)
        else labelled_periods(inputs, periods, entries)
    )
    if found is None:
        return None
    timeline, places = found
    lines: list[list[tuple[float, Entry]]] = [[] for _ in timeline.periods]
    for place, amount in zip(places, amounts, strict=True):
        lines[place].append(amount)
    is_sparse = all(later - earlier >= 18 for earlier, later in itertools.pairwise(sorted(set(places))))
    flows = [math.fsum(amount for amount, _ in line) for line in lines]
    return Forecast(timeline, flows, [[entry for _, entry in line] for line in lines], is_sparse)


def _amounts(table: Table, entries: Entries) -> list[tuple[float, Entry]]:
    if not table.headers.keys() & {"Receipts", "Payments"}:
        return [(entries.number(entry), entry) for entry in table.column("Cash flow")]
    payments = [entries.number(entry, 0.0) for entry in table.column("Payments")]
    if min(payments, default=0.0) < 0 and not max(payments) > 0:
        entry = table.column("Payments")[payments.index(min(payments))]
        entries.refuse(entry, "Type payments without a minus sign, or put signed amounts in one Cash flow column.")
    amounts = []
    for row, paid in zip(table.rows, payments, strict=True):
        net, given = entries.number(row["Receipts"], 0.0) - paid, row["Cash flow"]
        if row["Receipts"].is_blank and row["Payments"].is_blank:
            net = entries.number(given, None if given.cell else 0.0)
        elif abs(entries.number(given, net) - net) > 1e-9 * max(abs(paid), abs(net)):
            entries.refuse(given, f"Receipts less payments is {net:.15g}. Make them agree, or remove a column.")
        amounts.append((net, given if not given.is_blank else row["Payments" if paid else "Receipts"]))
    return amounts


def _dated(inputs: Inputs, periods: list[Entry], entries: Entries) -> tuple[Timeline, list[int]] | None:
    read = [entries.date(entry) for entry in periods]
    days = [day for day in read if day is not None]
    calendar = Calendar(_weekend(inputs.setting("Weekend"), entries), _holidays(inputs, entries))
    start, end = (
        None if entry.is_blank else entries.date(entry) for entry in map(inputs.setting, ("Start date", "End date"))
    )
    if len(days) < len(read):
        return None
    first, last = start or min(days), end or max(days)
    outside = [entry for entry, day in zip(periods, days, strict=True) if not first <= day <= last]
    for entry in outside:
        entries.refuse(
            entry, f"The plan runs from {first} to {last}. Remove the line, or change the Start date or End date."
        )
    if is_too_long := (last - first).days > 366 * MOST_YEARS:
        entries.refuse(
            periods[days.index(max(days))],
            f"A plan from {first} to {last} is past the limit of {MOST_YEARS} years. Check the dates.",
        )
    if outside or is_too_long:
        return None
    timeline = Dated(first, last, calendar)
    return timeline, list(map(timeline.period_of, days))


def _weekend(entry: Entry, entries: Entries) -> set[int]:
    if entry.is_blank:
        return {5, 6}
    if header_key(text := as_text(entry.value)) == "none":
        return set()
    days = {name_among(WEEKDAYS, word) for word in re.findall(r"\w+", text.casefold()) if word != "and"}
    if None in days or not 0 < len(days) < 7:
        entries.refuse(entry, 'Type the days, such as "Sat, Sun", or "none".')
        return set()
    return {day for day in days if day is not None}


def _holidays(inputs: Inputs, entries: Entries) -> set[date]:
    """Beside a Date column, the Holiday column holds names."""
    days = (entries.date(row["Date" if row["Date"].header else "Holiday"]) for row in inputs.rows(HOLIDAYS))
    return {day for day in days if day is not None}
