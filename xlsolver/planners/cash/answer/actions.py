"""The dealing list: only what someone must do. Maturities, and interest that is added to a balance, need nobody."""

from typing import NamedTuple

import numpy as np

from xlsolver.planners.cash.answer.ledger import Ledger
from xlsolver.planners.cash.terms import Instrument, InstrumentKind
from xlsolver.planners.cash.timeline import Period

BORROW, DEPOSIT, DRAW, REPAY, WITHDRAW = "Borrow", "Deposit", "Draw", "Repay", "Withdraw"


class Action(NamedTuple):
    period: int
    instrument: Instrument
    word: str
    amount: float
    """The cash that moves."""
    notice: int | None
    """The last period in which notice can be given, if it needs any."""
    maturity: Period | None = None
    at_maturity: float | None = None
    """What a term deal pays back: for a discounted one, its face value."""
    balance: float | None = None
    """Of a line, account or fund, afterwards."""

    @property
    def deadline(self) -> int:
        return self.period if self.notice is None else self.notice


def actions_of(ledger: Ledger) -> list[Action]:
    """By period, and within one, what brings cash in comes before what uses it."""
    found: list[Action] = []
    for instrument, amounts in ledger.amounts.items():
        if amounts.any() or instrument.balance:
            found += (_deals if instrument.kind.has_term else _movements)(ledger, instrument)
    return sorted(found, key=lambda action: (action.period, action.word in (DEPOSIT, REPAY)))


def _deals(ledger: Ledger, instrument: Instrument) -> list[Action]:
    told = ledger.problem.notice_periods(instrument)
    return [
        Action(start, instrument, word, amount, int(told[start]) if instrument.notice else None, end, amount + interest)
        for start, _, word, amount, end, interest in ledger.dealt(instrument)
        if start is not None and interest is not None
    ]


def _movements(ledger: Ledger, instrument: Instrument) -> list[Action]:
    """A movement that is no more than the period's interest and fees is those being settled, and is left out."""
    problem, borrows = ledger.problem, instrument.kind.borrows
    # A line that is dealt in sizes pays its interest in cash, and so does a call account that is rolled in them.
    is_rolled_in_sizes = instrument.kind is InstrumentKind.OVERNIGHT and (instrument.lot or instrument.minimum_ticket)
    adds_interest = not (instrument.is_lumpy if borrows else is_rolled_in_sizes)
    changes, balances = ledger.changes(instrument, adds_interest), ledger.balance(instrument)[0]
    for limit in problem.limits if adds_interest else ():
        if limit.fee and limit.instruments[0] is instrument:
            is_drawn = (balances[1:] > 0) & (balances[:-1] > 0)
            changes[1:] -= (problem.fees(limit) * ledger.undrawn(limit))[:-1] * is_drawn
    least = 1000 * ledger.noise + (0.0 if instrument.is_lumpy else ledger.running_costs)
    told, found = problem.notice_periods(instrument), []
    for period in np.flatnonzero(np.abs(changes) > least).tolist():
        rises = bool(changes[period] > 0)
        word = (DRAW if rises else REPAY) if borrows else (DEPOSIT if rises else WITHDRAW)
        notice = max(int(told[period]), 0) if instrument.notice and rises == borrows else None
        amount = abs(float(changes[period]))
        found.append(Action(period, instrument, word, amount, notice, balance=float(balances[period])))
    return found
