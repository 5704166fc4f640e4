"""The periods of a plan: labels in order, or every business day between two dates."""

import bisect
from collections.abc import Sequence
from datetime import date, timedelta
from enum import Enum
from typing import NamedTuple

from xlsolver.planners.day_counts import Calendar, DayCount, add_months

Period = str | date


class Per(Enum):
    """What a rate is quoted for."""

    YEAR = "year"
    MONTH = "month"
    PERIOD = "period"
    TERM = "term"


class Tenor(NamedTuple):
    length: int
    unit: str = "periods"
    """Or "days" or "months", with dates."""


class Labelled:
    def __init__(self, labels: Sequence[str], per_year: float | None) -> None:
        self.periods: Sequence[Period] = labels
        self.per_year = per_year

    def maturity(self, start: int, tenor: Tenor) -> int:
        """The period in which a deal ends. It may lie past the last."""
        return start + tenor.length

    def span(self, start: int, end: int, per: Per, day_count: DayCount | None) -> float:
        """The interest on 1, at a rate of 1, between two periods."""
        if per is Per.TERM:
            return 1.0
        if per is Per.PERIOD:
            return end - start
        assert self.per_year is not None
        return (end - start) * (12 if per is Per.MONTH else 1) / self.per_year


class Dated:
    def __init__(self, first: date, last: date, calendar: Calendar) -> None:
        days = (first + timedelta(step) for step in range((calendar.following(last) - first).days + 1))
        self.days = [day for day in days if calendar.is_open(day)]
        self.periods: Sequence[Period] = self.days
        self.calendar = calendar

    def period_of(self, day: date) -> int:
        """The first period on or after the day."""
        return bisect.bisect_left(self.days, day)

    def due(self, start: date, tenor: Tenor) -> date:
        if tenor.unit == "months":
            return self.calendar.modified_following(add_months(start, tenor.length))
        return self.calendar.following(start + timedelta(tenor.length))

    def maturity(self, start: int, tenor: Tenor) -> int:
        return start + tenor.length if tenor.unit == "periods" else self.period_of(self.due(self.days[start], tenor))

    def span(self, start: int, end: int, per: Per, day_count: DayCount | None) -> float:
        return dated_span(self.days[start], self.days[end], per, day_count)


def dated_span(start: date, end: date, per: Per, day_count: DayCount | None) -> float:
    if per is Per.TERM:
        return 1.0
    assert day_count is not None
    return day_count.years(start, end) * (12 if per is Per.MONTH else 1)


Timeline = Labelled | Dated
