"""Reads which days are business days, and places the forecast's dated lines on them."""

import re
from collections.abc import Container, Sequence
from datetime import date

from xlsolver.errors import one_of
from xlsolver.notes import note
from xlsolver.planners.cash.headers import HOLIDAYS, PAYMENT_DAYS
from xlsolver.planners.cash.timeline import Dated
from xlsolver.planners.day_counts import CENTRES, Calendar, centre_holidays
from xlsolver.tables.dates import WEEKDAYS, name_among
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, header_key
from xlsolver.workbook.number_formats import spell
from xlsolver.workbook.values import as_text


def read_calendar(inputs: Inputs, entries: Entries) -> Calendar:
    weekend, centres = _weekend(inputs.setting("Weekend"), entries), _centres(inputs.setting("Calendar"), entries)
    return Calendar(weekend, _holidays(inputs, entries), centres)


def place(
    timeline: Dated, days: Sequence[date], amounts: Sequence[float], inputs: Inputs, entries: Entries
) -> list[int]:
    """The period of each line. On a closed day, a receipt comes the day after, and a payment goes as the user says."""
    setting, calendar = inputs.setting("Weekend payments"), timeline.calendar
    period_of = {day: timeline.period_of(day) for day in set(days)}
    closed = {day for day in period_of if not calendar.is_open(day)}
    places = [period_of[day] for day in days]
    moved = [line for line, day in enumerate(days) if day in closed and amounts[line] < 0]
    if not setting.is_blank:
        if entries.word(setting, PAYMENT_DAYS) == "day before":
            for line in moved:
                places[line] = max(places[line] - 1, 0)
    elif moved:
        largest = min(moved, key=lambda line: amounts[line])
        cure = (
            f'type "day before" in {setting.where}'
            if setting.cell
            else 'add the setting "Weekend payments" with "day before"'
        )
        others = f", and {len(moved) - 1:,} more on such days," if len(moved) > 1 else ""
        note(
            f"The payment of {spell(-amounts[largest])} on {days[largest]:%A} {days[largest]}{others} "
            f"{'are' if others else 'is'} planned for the next business day. Payroll and tax are usually paid on the "
            f"business day before: to plan so, {cure}.",
            setting.cell,
        )
    return places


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


def _centres(entry: Entry, entries: Entries) -> tuple[Container[date], ...]:
    if entry.is_blank or header_key(text := as_text(entry.value)) == "none":
        return ()
    found = [centre_holidays(name) for name in re.split(r"[,;+&/]|\band\b", text) if name.strip()]
    if not found or any(centre is None for centre in found):
        places = one_of([names.split("|")[0] for names in CENTRES])
        entries.refuse(entry, f"Type {places}, or a country's two letters, such as FR. Put commas between several.")
    return tuple(centre for centre in found if centre is not None)
