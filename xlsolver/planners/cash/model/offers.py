"""Every deal that an instrument offers, as arrays. A balance is a deal from one period to the next."""

from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.terms import CashProblem, Instrument, InstrumentKind
from xlsolver.planners.cash.timeline import Dated


class Offers(NamedTuple):
    """Amounts are for one unit: of principal or, with a discount, of face value."""

    start: Places
    maturity: Places
    """It may lie past the last period."""
    tenor: Places
    """A position among the instrument's tenors."""
    span: Floats
    """The interest at a rate of 1."""
    run: Floats
    """The share of the interest that has accrued by the last period."""
    length: Floats
    price: Floats
    """The cash that moves at the start."""
    interest: Floats

    @property
    def pace(self) -> Floats:
        """Interest for each day, or period, by which any two deals can be compared."""
        return self.interest / self.price / self.length


def offers_of(problem: CashProblem, instrument: Instrument) -> Offers:
    kind, last = instrument.kind, problem.last
    starts = np.arange(instrument.window.start, instrument.window.stop, dtype=np.int64)
    if kind.has_term:
        starts = starts[problem.notice_periods(instrument)[starts] >= 0]
    if kind is InstrumentKind.TERM_DEPOSIT:
        # On the last day it would lock cash away, and earn nothing within the plan.
        starts = starts[starts < last]
    parts = [(*[np.empty(0, np.int64)] * 3, *[np.empty(0)] * 3)]
    schedules = [problem.timeline.schedule(tenor, instrument.per, instrument.day_count) for tenor in instrument.tenors]
    # Of tenors that outlive the plan, it cannot tell one from another, and the shortest commits the company least.
    late = [np.where(each.maturity > last, each.length, np.inf) for each in schedules]
    shortest = np.argmin(late, axis=0) if late and problem.carries else np.full(last + 1, -1)
    for number, (maturity, span, run, length) in enumerate(schedules):
        at = starts[(starts < maturity[starts]) & ((maturity[starts] <= last) | (shortest[starts] == number))]
        if instrument.expiry is not None and isinstance(timeline := problem.timeline, Dated):
            at = at[length[at] <= [(instrument.expiry - timeline.days[start]).days for start in at.tolist()]]
        parts.append((at, maturity[at], np.full(len(at), number), span[at], run[at], length[at]))
    start, ends, tenors, spans, runs, lengths = map(np.concatenate, zip(*parts, strict=True))
    interest = instrument.rates[start] * spans
    price = 1 - interest if instrument.is_discounted else np.ones(len(start))
    return Offers(start, ends, tenors, spans, runs, lengths, price, interest)
