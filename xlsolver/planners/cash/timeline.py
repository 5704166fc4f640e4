"""The periods of a plan: labels in order, or every business day between two dates."""

import bisect
from collections.abc import Sequence
from datetime import date, timedelta
from enum import Enum
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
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

    def __str__(self) -> str:
        return f"{self.length}{self.unit[0]}"


ONE_PERIOD = Tenor(1)


class Schedule(NamedTuple):
    """For a deal of one tenor that starts in each period."""

    maturity: Places
    """The period in which it ends. It may lie past the last."""
    span: Floats
    """Its interest on 1, at a rate of 1."""
    run: Floats
    """The share of that interest which has accrued by the last period."""
    length: Floats
    """In days or, with labels, in periods."""


class _Periods:
    periods: Sequence[Period]

    def __init__(self) -> None:
        self._schedules: dict[tuple[Tenor, Per, DayCount | None], Schedule] = {}

    def schedule(self, tenor: Tenor, per: Per, day_count: DayCount | None) -> Schedule:
        """Many instruments share one."""
        if (key := (tenor, per, day_count)) not in self._schedules:
            self._schedules[key] = self._schedule(*key)
        return self._schedules[key]

    def _schedule(self, tenor: Tenor, per: Per, day_count: DayCount | None) -> Schedule:
        raise NotImplementedError


class Labelled(_Periods):
    def __init__(self, labels: Sequence[str], per_year: float | None) -> None:
        super().__init__()
        self.periods = labels
        self.per_year = per_year

    def end_of(self, start: int, tenor: Tenor) -> Period:
        """When a deal matures, as the user knows it."""
        past = start + tenor.length - len(self.periods) + 1
        return self.periods[start + tenor.length] if past <= 0 else f"{self.periods[-1]} + {past}"

    def span(self, start: int, end: int, per: Per, day_count: DayCount | None) -> float:
        """The interest on 1, at a rate of 1, between two periods."""
        if per is Per.TERM:
            return 1.0
        if per is Per.PERIOD:
            return end - start
        assert self.per_year is not None
        return (end - start) * (12 if per is Per.MONTH else 1) / self.per_year

    def _schedule(self, tenor: Tenor, per: Per, day_count: DayCount | None) -> Schedule:
        starts, span = np.arange(len(self.periods)), self.span(0, tenor.length, per, day_count)
        run, each = (starts[::-1] / tenor.length).clip(max=1.0), np.ones(len(starts))
        return Schedule(starts + tenor.length, span * each, run, tenor.length * each)


class Dated(_Periods):
    def __init__(self, first: date, last: date, calendar: Calendar) -> None:
        super().__init__()
        days = (first + timedelta(step) for step in range((calendar.following(last) - first).days + 1))
        self.days = [day for day in days if calendar.is_open(day)]
        self.periods = self.days
        self.calendar = calendar

    def period_of(self, day: date) -> int:
        """The first period on or after the day."""
        return bisect.bisect_left(self.days, day)

    def end_of(self, start: int, tenor: Tenor) -> date:
        day = self.days[start]
        if tenor.unit == "months":
            return self.calendar.modified_following(add_months(day, tenor.length))
        if tenor.unit == "days":
            return self.calendar.following(day + timedelta(tenor.length))
        end = start + tenor.length
        return self.days[end] if end < len(self.days) else self.calendar.shift(day, tenor.length)

    def _schedule(self, tenor: Tenor, per: Per, day_count: DayCount | None) -> Schedule:
        ends, last = [self.end_of(start, tenor) for start in range(len(self.days))], self.days[-1]
        pairs = list(zip(self.days, ends, strict=True))
        return Schedule(
            np.array([self.period_of(end) for end in ends], np.int64),
            np.array([dated_span(start, end, per, day_count) for start, end in pairs]),
            np.array([1.0 if end <= last else share_run(start, last, end, day_count) for start, end in pairs]),
            np.array([(end - start).days for start, end in pairs], np.float64),
        )


def dated_span(start: date, end: date, per: Per, day_count: DayCount | None) -> float:
    if per is Per.TERM:
        return 1.0
    assert day_count is not None
    return day_count.years(start, end) * (12 if per is Per.MONTH else 1)


def share_run(start: date, day: date, end: date, day_count: DayCount | None) -> float:
    """How much of the interest from `start` to `end` has accrued by a day between them."""
    years = (day_count or DayCount.ACT_365).years
    return years(start, day) / whole if (whole := years(start, end)) else 0.0


Timeline = Labelled | Dated
