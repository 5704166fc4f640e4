"""Times before, in and after the plan, for deals that were not made with its periods in mind.

A time is a whole number: a day's ordinal or, with labels, a period's position.
"""

import re
from datetime import date, timedelta

from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.terms import Instrument
from xlsolver.planners.cash.timeline import Dated, Labelled, Per, Period, Tenor, dated_span, share_run
from xlsolver.planners.day_counts import add_months
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry
from xlsolver.workbook.values import as_text

_LATEST_YEAR = 2200


class DayClock:
    def __init__(self, timeline: Dated, entries: Entries) -> None:
        self._timeline, self._entries = timeline, entries
        self.first, self.last = timeline.days[0].toordinal(), timeline.days[-1].toordinal()

    def read(self, entry: Entry) -> int | None:
        """As typed, which may be a holiday."""
        if (day := self._entries.date(entry)) and day.year > _LATEST_YEAR:
            self._entries.refuse(entry, f"Type a date before the year {_LATEST_YEAR}.")
            return None
        return None if day is None else day.toordinal()

    def settled(self, time: int) -> int:
        return self._timeline.calendar.following(date.fromordinal(time)).toordinal()

    def stepped(self, time: int, tenor: Tenor, count: int) -> int:
        """The business day that lies so many tenors on."""
        day, calendar = date.fromordinal(time), self._timeline.calendar
        if tenor.unit == "months":
            return calendar.modified_following(add_months(day, count * tenor.length, keep_month_end=True)).toordinal()
        return calendar.following(day + timedelta(count * tenor.length)).toordinal()

    def period(self, time: int) -> int:
        return -1 if time < self.first else self._timeline.period_of(date.fromordinal(time))

    def name(self, time: int) -> Period:
        return date.fromordinal(time)

    def span(self, instrument: Instrument, start: int, end: int) -> float:
        return dated_span(date.fromordinal(start), date.fromordinal(end), instrument.per, instrument.day_count)

    def share(self, instrument: Instrument, start: int, time: int, end: int) -> float:
        return share_run(date.fromordinal(start), date.fromordinal(time), date.fromordinal(end), instrument.day_count)


class LabelClock:
    def __init__(self, forecast: Forecast, timeline: Labelled, entries: Entries) -> None:
        self._forecast, self._timeline, self._entries = forecast, timeline, entries
        self.first, self.last = 0, len(timeline.periods) - 1

    def read(self, entry: Entry) -> int | None:
        """A label, or one with a count of further periods, as in "Jun + 3"."""
        text, labels = as_text(entry.value), [str(label).casefold() for label in self._timeline.periods]
        if is_date(entry.value) and text.casefold() not in labels:
            later = f"{self._timeline.periods[-1]} + 12"
            self._entries.refuse(
                entry, f'The forecast has no dates. Type one of its periods or, for a later one, such as "{later}".'
            )
            return None
        if text.casefold() not in labels and (match := re.fullmatch(r"(.+?) ?\+ ?(\d{1,4})", text)):
            period = self._forecast.period(entry._replace(value=match[1]), self._entries)
            return None if period is None else period + int(match[2])
        return self._forecast.period(entry, self._entries)

    def settled(self, time: int) -> int:
        return time

    def stepped(self, time: int, tenor: Tenor, count: int) -> int:
        return time + count * tenor.length

    def period(self, time: int) -> int:
        return max(time, -1)

    def name(self, time: int) -> Period:
        return self._timeline.end_of(0, Tenor(time))

    def span(self, instrument: Instrument, start: int, end: int) -> float:
        is_known = self._timeline.per_year or instrument.per in (Per.PERIOD, Per.TERM)
        return self._timeline.span(start, end, instrument.per, None) if is_known else 0.0

    def share(self, instrument: Instrument, start: int, time: int, end: int) -> float:
        return (time - start) / (end - start)


Clock = DayClock | LabelClock


def clock_of(forecast: Forecast, entries: Entries) -> Clock:
    timeline = forecast.timeline
    return DayClock(timeline, entries) if isinstance(timeline, Dated) else LabelClock(forecast, timeline, entries)
