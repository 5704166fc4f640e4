"""Calendar arithmetic: day counts, months and business days."""

import calendar
from collections.abc import Set
from datetime import date, timedelta
from enum import Enum
from typing import NamedTuple


class DayCount(Enum):
    ACT_360 = "ACT/360"
    ACT_365 = "ACT/365"
    THIRTY_360 = "30/360"

    def years(self, start: date, end: date) -> float:
        if self is not DayCount.THIRTY_360:
            return (end - start).days / (360 if self is DayCount.ACT_360 else 365)
        # The bond basis: a 31st is the 30th, at the end only if the start is a 30th or 31st too.
        first = min(start.day, 30)
        last = min(end.day, 30) if first == 30 else end.day
        return (360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first) / 360


def add_months(day: date, months: int, keep_month_end: bool = False) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    length = calendar.monthrange(year, month + 1)[1]
    is_month_end = keep_month_end and day.day == calendar.monthrange(day.year, day.month)[1]
    return date(year, month + 1, length if is_month_end else min(day.day, length))


class Calendar(NamedTuple):
    weekend: Set[int] = frozenset({5, 6})
    """Monday is 0."""
    holidays: Set[date] = frozenset()

    def is_open(self, day: date) -> bool:
        return day.weekday() not in self.weekend and day not in self.holidays

    def following(self, day: date, step: int = 1) -> date:
        while not self.is_open(day):
            day += timedelta(step)
        return day

    def modified_following(self, day: date) -> date:
        """The next business day, unless that is in the next month: then the one before."""
        later = self.following(day)
        return later if later.month == day.month else self.following(day, -1)
