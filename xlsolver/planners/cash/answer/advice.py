"""What the plan says beyond its deals: what cash, limits, rates and delays are worth."""

import math
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.analysis.slack_form import with_entries
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Floats
from xlsolver.modelling.margins import Allowance, Margins, Worth
from xlsolver.planners.cash.answer.ledger import Ledger
from xlsolver.planners.cash.model.dealing import Dealing
from xlsolver.planners.cash.terms import CashLimit, Instrument
from xlsolver.program import Program, Status
from xlsolver.solution import Solution

# A hundredth of a basis point: ten times finer than the sheet shows.
_RATE_STEP = 1e-6
_LARGEST_RATE_MOVE = 1.0


class LimitAdvice(NamedTuple):
    limit: CashLimit
    peak: float
    periods_full: int
    gain: float
    """The objective's gain for each unit more of the limit, after any commitment fee. NaN if it is not known."""


class UnusedInstrument(NamedTuple):
    instrument: Instrument
    move: float
    """The change to all its rates at which it comes into the plan. Infinite if none does; NaN if not found."""
    is_exact: bool = True
    """If not, the rates must move at least so far."""


class Advice:
    """For the ledger's book. Deals in lots or tickets are held as the plan has them."""

    def __init__(self, solution: Solution, ledger: Ledger, thorough: bool, deadline: float) -> None:
        self._book, self._ledger, self._deadline = ledger.book, ledger, deadline
        self._given, program = solution.program, held_fixed(solution.program, solution.x)
        self._held = Solution(program, solution.outcome, solution.variables, solution.constraints)
        self._margins = Margins(self._held, self._book.cash_rows, thorough, is_rationed=True)
        self._allowance = Allowance(program, thorough)

    def worth(self) -> list[Worth]:
        return self._margins.worth

    def deferral(self, earlier: int, later: int) -> float:
        """The most interest, for the whole delay, at which paying later still gains."""
        return self._margins.exchange(earlier, later) - 1

    def limits(self) -> list[LimitAdvice]:
        book, found = self._book, []
        for number, (limit, cap) in enumerate(zip(book.problem.limits, book.caps, strict=True)):
            direction = np.zeros(len(self._held.constraints))
            np.add.at(direction, *book.rise_effects(number))
            raised = cap.places[book.has_room(limit)[cap.periods] & cap.is_bound]
            used, full = self._ledger.used(limit), int((self._ledger.headroom(limit) == 0).sum())
            is_lumpy = any(instrument.is_lumpy for instrument in limit.instruments)
            gain = math.nan if is_lumpy else self._margins.rate(direction, raised)
            found.append(LimitAdvice(limit, float(used.max()), full, 0.0 if abs(gain) < 1e-12 else gain))
        return found

    def unused(self) -> list[UnusedInstrument]:
        idle = [
            dealing
            for instrument, dealing in self._book.dealings.items()
            if instrument.tenors and not self._ledger.amounts[instrument].any()
        ]
        self._allowance.ration(len(idle))
        return list(map(self._break_even, idle))

    def _break_even(self, dealing: Dealing) -> UnusedInstrument:
        """The duals prove a move too small. Solves with better and better rates then find one that is enough."""
        instrument, offers, deals = dealing.instrument, dealing.offers, dealing.deals
        # What a better rate does for each deal: more cash in one period, or more in the closing position.
        ends = offers.maturity <= self._book.problem.last
        if instrument.is_discounted:
            when, cash, closing = offers.start, offers.span, offers.span * (offers.run - 1)
        else:
            when, cash, closing = (
                np.where(ends, offers.maturity, 0),
                offers.span * ends,
                offers.span * offers.run * ~ends,
            )
        rows, counts = self._book.cash_rows[when], offers.run > 0
        noise = 1000 * self._ledger.noise

        def solve(move: float, start: Outcome) -> Outcome:
            program = self._freed(dealing)
            (cost := program.cost.copy())[deals] += move * closing
            matrix = with_entries(program.matrix, program.matrix.shape, rows, deals, -move * cash)
            return attempt(program._replace(matrix=matrix, cost=cost), start.basis, self._deadline)

        def proved_idle(outcome: Outcome) -> float:
            assert outcome.duals is not None
            gain = (outcome.duals[rows] * cash + closing) * counts
            return max(float((-_net_values(dealing, outcome)[gain > 0] / gain[gain > 0]).min(initial=np.inf)), 0.0)

        idle = self._held.outcome
        too_little, enough, step = 0.0 if instrument.is_lumpy else proved_idle(idle), math.inf, _RATE_STEP
        while enough - too_little > 1.5 * _RATE_STEP or not counts.any():
            if too_little > _LARGEST_RATE_MOVE or not counts.any():
                return UnusedInstrument(instrument, math.inf)
            if not self._allowance.take():
                return UnusedInstrument(instrument, instrument.kind.sign * too_little + 0.0, False)
            outcome = solve(move := min(too_little + step, (too_little + enough) / 2), idle)
            if outcome.status is Status.UNBOUNDED or (outcome.x is not None and outcome.x[deals[counts]].max() > noise):
                enough = move
            elif outcome.status is Status.OPTIMAL:
                idle, too_little, step = outcome, move + proved_idle(outcome), step * 8
            else:
                return UnusedInstrument(instrument, math.nan)
        return UnusedInstrument(instrument, instrument.kind.sign * too_little + 0.0)

    def _freed(self, dealing: Dealing) -> Program:
        """With this instrument's own sizes waived, so that it can come in at all."""
        program, own = self._held.program, dealing.whole_numbers
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[own], upper[own] = self._given.lower[own], self._given.upper[own]
        return program._replace(lower=lower, upper=upper)


def _net_values(dealing: Dealing, outcome: Outcome) -> Floats:
    """What a unit of each deal would add at the duals' prices, with the balance that it is carried in."""
    assert outcome.reduced_costs is not None
    values, offers = outcome.reduced_costs[dealing.deals], dealing.offers
    if dealing.carried is None:
        return values
    periods, amounts = dealing.carried
    sums = np.r_[0.0, np.cumsum(outcome.reduced_costs[amounts])]
    held: Floats = sums[np.searchsorted(periods, offers.maturity)] - sums[np.searchsorted(periods, offers.start)]
    return values + held
