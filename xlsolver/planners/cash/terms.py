"""What a cash plan starts from. Periods are positions in the timeline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from xlsolver.planners.cash.timeline import Per, Tenor, Timeline
from xlsolver.planners.day_counts import DayCount


class InstrumentKind(Enum):
    LINE = "credit line"
    TERM_BORROWING = "term borrowing"
    OVERNIGHT = "overnight deposit"
    TERM_DEPOSIT = "term deposit"
    ACCOUNT = "current account"

    @property
    def borrows(self) -> bool:
        return self in (InstrumentKind.LINE, InstrumentKind.TERM_BORROWING)


class DoneDeal(NamedTuple):
    amount: float
    start: int | None
    """None if its money moved before the plan."""
    maturity: int
    interest: float


@dataclass(frozen=True, eq=False)
class Instrument:
    name: str
    kind: InstrumentKind
    rates: Sequence[float]
    """For a deal, or a balance, that starts in each period."""
    per: Per
    day_count: DayCount | None
    tenor: Tenor
    window: range
    """The periods in which a deal may start, or a line may be drawn overnight."""
    limit: float = math.inf
    commitment_fee: float = 0.0
    drawing_cost: float = 0.0
    repayment_cost: float = 0.0
    counterparty: str = ""
    minimum_ticket: float = 0.0
    lot: float = 0.0
    drawn: float = 0.0
    """What is owed on a line when the plan opens."""
    done: Sequence[DoneDeal] = ()

    @property
    def is_lumpy(self) -> bool:
        return bool(self.minimum_ticket or self.lot)


class CashLimit(NamedTuple):
    """The most that may be outstanding at once in some instruments together."""

    name: str
    amount: float
    instruments: Sequence[Instrument]
    is_own: bool
    """One instrument's limit, not a counterparty's."""


@dataclass(frozen=True)
class CashProblem:
    timeline: Timeline
    flows: Sequence[float]
    instruments: Sequence[Instrument]
    limits: Sequence[CashLimit]
    """The instruments' own, and the counterparties'."""
    opening_cash: float = 0.0
    minimum_balance: float = 0.0

    def span(self, instrument: Instrument, start: int, end: int) -> float:
        return self.timeline.span(start, end, instrument.per, instrument.day_count)

    def committed(self, instruments: Sequence[Instrument]) -> list[float]:
        """What deals already done leave outstanding in each period."""
        amounts = [0.0] * len(self.flows)
        for deal in (deal for instrument in instruments for deal in instrument.done):
            for period in range(deal.start or 0, min(deal.maturity, len(amounts))):
                amounts[period] += deal.amount
        return amounts
