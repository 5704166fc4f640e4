"""What the plan says beyond its deals: what cash, limits, rates and delays are worth."""

import math
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.resolving import attempt
from xlsolver.engine.integer import held_fixed
from xlsolver.engine.outcome import Outcome
from xlsolver.matrix import Matrix
from xlsolver.modelling.margins import Margins, Worth
from xlsolver.planners.cash.formulation import CashFormulation
from xlsolver.planners.cash.ledger import Ledger
from xlsolver.planners.cash.terms import CashLimit, Instrument, InstrumentKind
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
    """Closing cash for each unit more of the limit, after any commitment fee. NaN where deals come in sizes."""


class UnusedInstrument(NamedTuple):
    instrument: Instrument
    move: float
    """The change to all its rates at which it comes into the plan. Infinite if none does; NaN if not found."""


class Advice:
    """Deals in lots or tickets are held as the plan has them."""

    def __init__(
        self, formulation: CashFormulation, solution: Solution, ledger: Ledger, thorough: bool, deadline: float
    ) -> None:
        self._formulation, self._ledger, self._deadline = formulation, ledger, deadline
        self._given, program = solution.program, held_fixed(solution.program, solution.x)
        self._held = Solution(program, solution.outcome, solution.variables, solution.constraints)
        self._margins = Margins(self._held, formulation.cash_rows, thorough)

    def worth(self) -> list[Worth]:
        return self._margins.worth

    def deferral(self, earlier: int, later: int) -> float:
        """The most interest, for the whole delay, at which paying later still gains."""
        return self._margins.exchange(earlier, later) - 1

    def limits(self) -> list[LimitAdvice]:
        formulation, found = self._formulation, []
        for limit, rows in zip(formulation.problem.limits, formulation.limit_rows, strict=True):
            committed = formulation.problem.committed(limit.instruments)
            direction = np.zeros(len(self._held.constraints))
            direction[[row for period, row in rows.items() if committed[period] <= limit.amount]] = 1.0
            if (line := limit.instruments[0]).commitment_fee and limit.is_own:
                for position in formulation.positions[line]:
                    direction[formulation.cash_rows[position.maturity]] -= line.commitment_fee * position.span
            used, full = self._ledger.used(limit), int((self._ledger.headroom(limit) == 0).sum())
            is_lumpy = any(instrument.is_lumpy for instrument in limit.instruments)
            gain = math.nan if is_lumpy else self._margins.rate(direction)
            found.append(LimitAdvice(limit, float(used.max()), full, 0.0 if abs(gain) < 1e-12 else gain))
        return found

    def unused(self) -> list[UnusedInstrument]:
        dealt = {
            deal.instrument for deal in self._ledger.deals if deal.start is not None and deal.action != "Already done"
        }
        return [
            UnusedInstrument(instrument, self._break_even_move(instrument))
            for instrument in self._formulation.positions
            if not (
                self._ledger.outstanding[instrument].any()
                if instrument.kind is InstrumentKind.LINE
                else instrument in dealt
            )
        ]

    def _break_even_move(self, instrument: Instrument) -> float:
        """The duals prove a move too small. Solves with better and better rates then find one that is enough."""
        if not self._formulation.positions[instrument]:
            return math.inf
        variable, _, maturity, span = map(np.array, zip(*self._formulation.positions[instrument], strict=True))
        program, maturity = self._freed(instrument), self._formulation.cash_rows[maturity]
        row, column, value = program.matrix.triplets()
        noise = 1e-9 * float(np.abs(self._held.x).max())

        def solve(move: float, start: Outcome) -> Outcome:
            entries = np.r_[row, maturity], np.r_[column, variable], np.r_[value, -move * span]
            trial = program._replace(matrix=Matrix.from_triplets(program.matrix.shape, *entries))
            return attempt(trial, start.basis, self._deadline)

        def proved_idle(outcome: Outcome) -> float:
            assert outcome.duals is not None and outcome.reduced_costs is not None
            gain = outcome.duals[maturity] * span
            return max(float((-outcome.reduced_costs[variable][gain > 0] / gain[gain > 0]).min(initial=np.inf)), 0.0)

        idle = self._held.outcome
        too_little, enough, step = 0.0 if instrument.is_lumpy else proved_idle(idle), math.inf, _RATE_STEP
        while enough - too_little > 1.5 * _RATE_STEP:
            if too_little > _LARGEST_RATE_MOVE:
                return math.inf
            outcome = solve(move := min(too_little + step, (too_little + enough) / 2), idle)
            if outcome.status is Status.UNBOUNDED or (outcome.x is not None and outcome.x[variable].max() > noise):
                enough = move
            elif outcome.status is Status.OPTIMAL:
                idle, too_little, step = outcome, move + proved_idle(outcome), step * 8
            else:
                return math.nan
        return (-too_little if instrument.kind.borrows else too_little) + 0.0

    def _freed(self, instrument: Instrument) -> Program:
        """With this instrument's own sizes waived, so that it can come in at all."""
        program, own = self._held.program, self._formulation.whole_numbers.get(instrument, [])
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[own], upper[own] = self._given.lower[own], self._given.upper[own]
        return program._replace(lower=lower, upper=upper)
