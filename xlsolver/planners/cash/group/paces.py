"""What money earns and costs in a currency, whatever the limits. Forward rates and arbitrage are judged by this."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.planners.cash.model.offers import offers_of
from xlsolver.planners.cash.terms import CashProblem, Instrument, InstrumentKind
from xlsolver.planners.cash.timeline import ONE_PERIOD, Per, Timeline


class Pace(NamedTuple):
    instrument: Instrument
    interest: Floats
    """On a unit from each period to the next. A term deal's is spread evenly. NaN where none can be dealt."""


def lengths(timeline: Timeline) -> Floats:
    """From each period to the next, in days or, with labels, in periods."""
    return timeline.schedule(ONE_PERIOD, Per.TERM, None).length


def paces(problems: Iterable[CashProblem]) -> list[Pace]:
    found = []
    for problem in problems:
        length = lengths(problem.timeline)
        for instrument in problem.instruments:
            offers, interest = offers_of(problem, instrument), np.full(len(length), np.nan)
            interest[offers.start] = offers.pace * length[offers.start]
            if instrument.kind is InstrumentKind.ACCOUNT:
                interest = problem.account_interest()
            if not np.isnan(interest).all():
                found.append(Pace(instrument, interest))
    return found


def highest(problems: Iterable[CashProblem], timeline: Timeline) -> Floats:
    """A period's interest at the highest rate that any of the instruments has at any time, and no less than 0."""
    length = lengths(timeline)
    return length * max([0.0, *(float(np.nanmax(pace.interest / length)) for pace in paces(problems))])


def going_rate(found: Iterable[Pace], borrows: bool, timeline: Timeline) -> tuple[Floats, list[str]] | None:
    """The best deposit's or the cheapest loan's interest in each period, and their names. Overnight ones come first."""
    side = [pace for pace in found if pace.instrument.kind.borrows == borrows]
    overnight = [pace for pace in side if not pace.instrument.kind.has_term and not pace.instrument.notice]
    dealt = [pace for pace in overnight if pace.instrument.kind is not InstrumentKind.ACCOUNT]
    if not (side := overnight if dealt else side):
        return None
    length, sign = lengths(timeline), -1.0 if borrows else 1.0
    table = np.nan_to_num(sign * np.array([pace.interest for pace in side]) / length, nan=-np.inf)
    known = np.flatnonzero(np.isfinite(best := table.max(axis=0)))
    names = dict.fromkeys(side[at].instrument.name for at in table.argmax(axis=0)[known].tolist())
    return sign * length * np.interp(np.arange(len(length)), known, best[known]), list(names)
