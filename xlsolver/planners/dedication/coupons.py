"""A dated bond's coupons and accrued interest, for 100 of face value."""

from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from xlsolver.planners.day_counts import DayCount, add_months
from xlsolver.planners.dedication.terms import FACE, Payments, years_between


class Schedule(NamedTuple):
    """Regular coupon dates count back from the maturity. Only the first period may be short or long."""

    coupon: float
    maturity: date
    frequency: int
    day_count: DayCount | None = None
    """None is ACT/ACT, as ICMA defines it: the actual days in each regular period."""
    start: date | None = None
    """From when interest runs."""
    first_coupon: date | None = None
    """A regular date. If None, the first after `start`."""

    def regular_dates(self, day: date) -> list[date]:
        """From the last on or before `day`, to the maturity."""
        dates = [self.maturity]
        while dates[-1] > day:
            dates.append(add_months(self.maturity, -len(dates) * 12 // self.frequency, keep_month_end=True))
        return dates[::-1]

    def period(self, day: date) -> tuple[date, date]:
        """From when the next coupon after `day` is earned, and when it is paid."""
        previous, following = self.regular_dates(day)[:2]
        if self.start is None:
            return previous, following
        if self.first_coupon is not None and day < self.first_coupon:
            return self.start, self.first_coupon
        return max(previous, self.start), following

    def earned(self, start: date, end: date) -> float:
        if self.day_count is not None:
            return self.coupon * self.day_count.years(start, end)
        periods = sum(
            (min(end, closes) - max(start, opens)).days / (closes - opens).days
            for opens, closes in pairwise(self.regular_dates(start))
            if opens < end
        )
        return self.coupon * periods / self.frequency

    def accrued(self, day: date, is_ex_dividend: bool) -> float:
        """Ex-dividend, the seller keeps the whole coupon, and pays the buyer for the days that are left of it."""
        start, end = self.period(day)
        return -self.earned(day, end) if is_ex_dividend else self.earned(start, day)

    def payments(self, settlement: date, is_ex_dividend: bool) -> Payments:
        start, end = self.period(settlement)
        previous, *dates = self.regular_dates(end - timedelta(1))
        amounts = dict.fromkeys(dates, self.coupon / self.frequency)
        if is_ex_dividend:
            amounts[end] = 0.0
        elif start != previous:
            amounts[end] = self.earned(start, end)
        amounts[self.maturity] += FACE
        return [(years_between(settlement, day), amount) for day, amount in amounts.items() if amount]

    def started_to_give(self, accrued: float, day: date) -> "Schedule | None":
        """With the short or long first period that comes nearest to `accrued` on `day`. None if none is near."""
        following = self.period(day)[1]
        earliest = add_months(following, -24 // self.frequency)
        if not 0 <= accrued < self.earned(earliest, day):
            return None
        guess = round(accrued / self.coupon * 365)
        starts = (day - timedelta(max(days, 0)) for days in range(guess - 7, guess + 8))
        start = min(starts, key=lambda start: abs(self.earned(start, day) - accrued))
        return self._replace(start=start, first_coupon=following)

    def clean_price(self, settlement: date, yearly_yield: float) -> float:
        """At a yield that compounds with each coupon. An odd first coupon, or an ex-dividend one, hardly changes it."""
        previous, *dates = self.regular_dates(settlement)
        elapsed, payment = (settlement - previous).days / (dates[0] - previous).days, self.coupon / self.frequency
        factors = [(1 + yearly_yield / self.frequency) ** (elapsed - count) for count in range(1, len(dates) + 1)]
        return float(payment * (sum(factors) - elapsed) + FACE * factors[-1])
