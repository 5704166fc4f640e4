"""What a dedication starts from. Time is in years from the purchase, and a bond's figures are per 100 of face."""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from xlsolver.planners.day_counts import DayCount

FACE = 100.0

Payments = Sequence[tuple[float, float]]
"""When, and how much."""


class Bond(NamedTuple):
    name: str
    price: float
    accrued: float
    payments: Payments
    bond_class: str = ""
    lot: float = 0.0
    """In face value, as is `available`."""
    available: float = math.inf
    coupon: float = 0.0
    maturity: int | date = 0

    @property
    def cost(self) -> float:
        return self.price + self.accrued


class LeftOut(NamedTuple):
    name: str
    reason: str


class ClassLimit(NamedTuple):
    name: str
    amount: float
    is_maximum: bool
    is_share: bool
    """Of the money spent on all bonds."""


class DedicationProblem(NamedTuple):
    periods: Sequence[int | date]
    """The first is the purchase."""
    years: Sequence[float]
    liabilities: Sequence[float]
    bonds: Sequence[Bond]
    class_limits: Sequence[ClassLimit] = ()
    reinvestment_rate: float = 0.0
    left_out: Sequence[LeftOut] = ()

    def growth(self, start: float, end: float) -> float:
        return float((1 + self.reinvestment_rate) ** (end - start))


def years_between(start: date, end: date) -> float:
    return DayCount.ACT_365.years(start, end)


def yearly_payments(coupon: float, maturity: int) -> Payments:
    return [(year, coupon + FACE * (year == maturity)) for year in range(1, maturity + 1)]
