"""What a cash plan starts from. Periods are positions in the timeline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.timeline import ONE_PERIOD, Dated, Per, Period, Tenor, Timeline
from xlsolver.planners.day_counts import DayCount


class InstrumentKind(Enum):
    LINE = "credit line"
    TERM_BORROWING = "term borrowing"
    OVERNIGHT = "overnight deposit"
    FUND = "money market fund"
    NOTICE = "notice account"
    TERM_DEPOSIT = "term deposit"
    ACCOUNT = "current account"

    @property
    def borrows(self) -> bool:
        return self in (InstrumentKind.LINE, InstrumentKind.TERM_BORROWING)

    @property
    def sign(self) -> float:
        """What a unit of it adds to the net position."""
        return -1.0 if self.borrows else 1.0

    @property
    def has_term(self) -> bool:
        return self in (InstrumentKind.TERM_BORROWING, InstrumentKind.TERM_DEPOSIT)

    @property
    def is_liquid(self) -> bool:
        return self in (InstrumentKind.OVERNIGHT, InstrumentKind.FUND)

    @property
    def charges_movements(self) -> bool:
        """Its costs, tickets and lots apply to what goes in and out, and not to each period's balance."""
        return self in (InstrumentKind.LINE, InstrumentKind.FUND, InstrumentKind.NOTICE)


class Payment(NamedTuple):
    period: int
    """It may lie past the last."""
    principal: float
    interest: float


class DoneDeal(NamedTuple):
    amount: float
    """The cash that is owed or placed, as the plan opens or as the deal starts."""
    start: int | None
    """None if its money moved before the plan."""
    payments: Sequence[Payment]
    """Those still to come, in order."""
    maturity: Period
    accrued_at_start: float = 0.0
    accrued_at_end: float = 0.0

    @property
    def interest(self) -> float:
        return math.fsum(payment.interest for payment in self.payments)


@dataclass(frozen=True, eq=False)
class Instrument:
    name: str
    kind: InstrumentKind
    rates: Floats
    """With the margin and the floor, for a deal or a balance that starts in each period."""
    per: Per
    day_count: DayCount | None
    tenors: Sequence[Tenor]
    """One period for a balance, and none where no new deal can be done."""
    window: range
    """The periods in which a deal may start, or a line may be drawn overnight."""
    limit: float = math.inf
    commitment_fee: float = 0.0
    drawing_cost: float = 0.0
    repayment_cost: float = 0.0
    fixed_cost: float = 0.0
    counterparty: str = ""
    minimum_ticket: float = 0.0
    lot: float = 0.0
    smallest_deal: float = 0.0
    """The user's own rule, which holds for a call account's movements too."""
    notice: Tenor | None = None
    """Before a deal starts, a line is drawn, or a balance is withdrawn."""
    expiry: date | None = None
    """All that is borrowed on it must be repaid by then."""
    earlier_rates: Sequence[tuple[date, float]] = ()
    """The dates up to the plan's first on which the rate changed, in order, each with the rate until then."""
    is_discounted: bool = False
    """Its rate is a discount on the face value, to which its limit and sizes apply."""
    is_committed: bool = False
    """What is undrawn of its own limit counts as liquidity."""
    balance: float = 0.0
    """What is owed on a line, or held on call, in a fund or on notice, when the plan opens."""
    done: Sequence[DoneDeal] = ()

    @property
    def is_lumpy(self) -> bool:
        return bool(self.minimum_ticket or self.lot or self.fixed_cost or self.smallest_deal)


class CashLimit(NamedTuple):
    """The most that may be outstanding at once in some instruments together."""

    name: str
    amount: float
    instruments: Sequence[Instrument]
    is_own: bool
    """The first instrument's limit, which any others are drawn under. Otherwise a counterparty's."""

    @property
    def borrows(self) -> bool:
        return self.instruments[0].kind.borrows

    @property
    def fee(self) -> float:
        return self.instruments[0].commitment_fee if self.is_own else 0.0

    @property
    def is_committed(self) -> bool:
        return self.is_own and self.instruments[0].is_committed


class ShareLimit(NamedTuple):
    """The most of all cash and deposits that may be with one counterparty."""

    name: str
    share: float
    instruments: Sequence[Instrument]


class DoneFlows(NamedTuple):
    """What an instrument's deals already done come to in each period. None is negative but `earned`."""

    opened: Floats
    closed: Floats
    earned: Floats
    """Interest less fees, as cash."""
    principal: Floats
    """At the period's end."""
    outstanding: Floats
    """As limits count it."""


@dataclass(frozen=True)
class CashProblem:
    timeline: Timeline
    flows: Sequence[float]
    instruments: Sequence[Instrument]
    limits: Sequence[CashLimit]
    """The instruments' own, and the counterparties'."""
    opening_cash: float = 0.0
    minimum_balance: Floats | float = 0.0
    """For each period, or for all."""
    minimum_liquidity: Floats | float = 0.0
    """Likewise. Where it is 0 there is none."""
    shares: Sequence[ShareLimit] = ()
    carries: bool = False
    """Lines and deals may outlive the plan."""
    _done: dict[Instrument, DoneFlows] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def last(self) -> int:
        return len(self.flows) - 1

    @cached_property
    def floors(self) -> Floats:
        """The minimum balance in each period."""
        return np.full(len(self.flows), self.minimum_balance, np.float64)

    @cached_property
    def liquidity_floors(self) -> Floats:
        return np.full(len(self.flows), self.minimum_liquidity, np.float64)

    @cached_property
    def account(self) -> Instrument | None:
        return next((each for each in self.instruments if each.kind is InstrumentKind.ACCOUNT), None)

    def spans(self, instrument: Instrument) -> Floats:
        """From each period to the next."""
        return self.timeline.schedule(ONE_PERIOD, instrument.per, instrument.day_count).span

    def last_pace(self, instrument: Instrument) -> float:
        """The interest at a rate of 1 for each day, or period, just after the plan."""
        schedule = self.timeline.schedule(ONE_PERIOD, instrument.per, instrument.day_count)
        return float(schedule.span[-1] / schedule.length[-1])

    def account_interest(self) -> Floats:
        """What a unit of each period's closing balance earns by the next."""
        account = self.account
        return np.zeros(len(self.flows)) if account is None else account.rates * self.spans(account)

    def notice_periods(self, instrument: Instrument) -> Places:
        """For a deal in each period, the last in which notice can be given. -1 if that is before the plan."""
        periods = np.arange(len(self.flows))
        if instrument.notice is None:
            return periods
        ready = self.timeline.schedule(instrument.notice, Per.TERM, None).maturity
        return np.searchsorted(ready, periods, side="right") - 1

    def is_open(self, instrument: Instrument) -> Floats:
        """1 in the periods of its window, and 0 in the others."""
        flags = np.zeros(len(self.flows))
        flags[instrument.window.start : instrument.window.stop] = 1.0
        return flags

    def fees(self, limit: CashLimit) -> Floats:
        """What a unit left undrawn in each period costs."""
        if not limit.fee:
            return np.zeros(len(self.flows))
        fees = limit.fee * self.spans(limit.instruments[0]) * self.is_open(limit.instruments[0])
        fees[-1] = 0.0
        return fees

    def fee_periods(self, limit: CashLimit) -> Places:
        """When each period's fee is paid: in the next or, on a facility of term loans, at the end of that month."""
        following = np.arange(1, self.last + 2).clip(max=self.last)
        if not (limit.fee and limit.instruments[0].kind.has_term and isinstance(self.timeline, Dated)):
            return following
        ends = np.r_[np.flatnonzero(np.diff([day.month for day in self.timeline.days])), self.last]
        return np.asarray(ends[np.searchsorted(ends, following)])

    def done(self, instrument: Instrument) -> DoneFlows:
        if instrument not in self._done:
            self._done[instrument] = _done_flows(instrument, len(self.flows))
        return self._done[instrument]

    def committed(self, instruments: Sequence[Instrument]) -> Floats:
        """What deals already done leave outstanding in each period."""
        return sum((self.done(each).outstanding for each in instruments if each.done), np.zeros(len(self.flows)))

    def awaiting_notice(self, instruments: Sequence[Instrument]) -> Floats:
        """Opening deposits, with their interest, in the periods before notice can free them."""
        held = np.zeros(len(self.flows))
        for each in instruments:
            if each.balance and each.notice and not each.kind.borrows:
                growth = np.cumprod(np.r_[1.0, 1 + (each.rates * self.spans(each))[:-1]])
                held += each.balance * growth * (self.notice_periods(each) < 0)
        return held

    def room(self, limit: CashLimit) -> Floats:
        """What a limit leaves for the plan. What is done already stands even if it is over, and then leaves none."""
        return np.maximum(limit.amount - self.committed(limit.instruments), self.awaiting_notice(limit.instruments))

    def fixed_flows(self) -> Floats:
        """The cash of each period if every opening balance were settled at once, and no deal were done."""
        flows = np.array(self.flows, np.float64)
        flows[0] += self.opening_cash + sum(each.kind.sign * each.balance for each in self.instruments)
        for each in self.instruments:
            if each.done:
                done = self.done(each)
                flows += each.kind.sign * (done.closed - done.opened) + done.earned
        return flows

    def done_at_end(self) -> float:
        """What the deals already done that outlive the plan add to the closing net position."""
        return math.fsum(
            each.kind.sign * (self.done(each).principal[-1] + sum(deal.accrued_at_end for deal in each.done))
            for each in self.instruments
            if each.done
        )

    def opening_position(self) -> float:
        """Cash and deposits less debt, with accrued interest, before the first period."""
        return self.opening_cash + math.fsum(
            each.kind.sign
            * (each.balance + sum(deal.amount + deal.accrued_at_start for deal in each.done if deal.start is None))
            for each in self.instruments
        )


def _done_flows(instrument: Instrument, count: int) -> DoneFlows:
    flows = DoneFlows(*(np.zeros(count) for _ in DoneFlows._fields))
    for deal in instrument.done:
        face = 1 + deal.interest / deal.amount if instrument.is_discounted and deal.amount else 1.0
        if deal.start is not None:
            flows.opened[deal.start] += deal.amount
            flows.earned[deal.start] -= instrument.drawing_cost * deal.amount * face + instrument.fixed_cost
        for period, principal, interest in deal.payments:
            flows.principal[deal.start or 0 : period] += principal
            flows.outstanding[deal.start or 0 : period] += principal * face
            if period < count:
                flows.closed[period] += principal
                flows.earned[period] += instrument.kind.sign * interest - instrument.repayment_cost * principal * face
    return flows
