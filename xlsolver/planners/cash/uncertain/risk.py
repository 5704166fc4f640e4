"""How the plan fares across the scenarios, and how the plan for the base case alone would have."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlsolver.engine.outcome import Basis, Outcome
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder, Places
from xlsolver.notes import Noting
from xlsolver.planners.cash.group.books import GroupBooks
from xlsolver.planners.cash.group.formulation import GroupFormulation
from xlsolver.planners.cash.group.ledger import GroupLedger
from xlsolver.planners.cash.group.plan import GroupPlan
from xlsolver.planners.cash.group.shortfall import least_shortfall, solve_briefly
from xlsolver.planners.cash.group.terms import Case
from xlsolver.planners.cash.model.scope import Scope
from xlsolver.planners.cash.uncertain.formulation import UncertainFormulation, first_deals
from xlsolver.planners.cash.uncertain.terms import Outlook
from xlsolver.program import AT_MOST, Program, Status

_DUST, _MOST_SEARCHES = 1e-9, 5


class Failure(NamedTuple):
    """With the best later deals that there are."""

    case: Case
    period: int
    """The first that is short."""
    peak: float


def quantile(amounts: Floats, probabilities: Floats, share: float) -> Floats:
    """The least that is not exceeded with at least this probability. Scenarios run down the first axis."""
    order = np.argsort(amounts, axis=0)
    place = np.argmax(np.cumsum(probabilities[order], axis=0) >= share - _DUST, axis=0)
    return np.asarray(np.take_along_axis(np.take_along_axis(amounts, order, 0), place[None], 0)[0])


def tail_mean(amounts: Floats, probabilities: Floats, confidence: float) -> float:
    threshold = quantile(amounts, probabilities, confidence)
    return float(threshold + probabilities @ (amounts - threshold).clip(min=0) / (1 - confidence))


class _WithPeak(GroupFormulation):
    """One case, with a variable that is no less than what is drawn in any period."""

    def _bind(self, builder: Builder) -> None:
        drawn, self.peak = self.groups[0].drawn(), builder.variables("peak", ["Most drawn"])
        scope = Scope(builder, self.problem.timeline.periods, "peak")
        rows = scope.rows("drawn", "Drawn", np.arange(self.problem.count), AT_MOST, -drawn.done)
        builder.add(rows[drawn.periods], drawn.variables, drawn.weights)
        builder.add(rows, self.peak, -1.0)


class Risk:
    """For a plan that has a ledger for each scenario."""

    def __init__(self, plan: GroupPlan, outlook: Outlook) -> None:
        self._plan, self._outlook = plan, outlook
        self.probabilities = np.array([case.probability for case in outlook.cases])
        self.closings = np.array([ledger.closing_position for ledger in plan.ledgers])
        self.liquidity = np.array([ledger.liquidity for ledger in plan.ledgers])
        self.shortfalls = np.array([ledger.shortfall.max() for ledger in plan.ledgers])
        keys = self.closings, self.liquidity.min(axis=1), -self.shortfalls
        self.worst = int(np.lexsort([key.round(6) for key in keys])[0])

    @cached_property
    def _loose(self) -> list[_WithPeak]:
        nothing, rooms = np.zeros(self._outlook.base.problem.count), self._plan.formulation.rooms
        return [_WithPeak([case._replace(probability=1.0)], nothing, rooms) for case in self._outlook.cases]

    def _solve(self, program: Program, start: Basis | None) -> Outcome:
        """With many scenarios, a search for round later deals in each would take too long."""
        is_many = len(self._outlook.cases) > _MOST_SEARCHES
        return solve_briefly(program._replace(integer=None) if is_many else program, start, self._plan.deadline)

    @cached_property
    def needs(self) -> Floats:
        """After the first deals, the least that each scenario must have drawn at its peak, with any shortfall."""
        found, start = [], None
        for loose, ledger in zip(self._loose, self._plan.ledgers, strict=True):
            held = self._holding(loose.model.program, loose, ledger)
            cost = np.zeros(len(held.cost))
            cost[loose.peak] = 1.0
            for account, amounts in loose.groups[0].shortfalls.items():
                held.upper[amounts] = ledger.shortfalls.get(account, 0.0) * (1 + _DUST)
            outcome = self._solve(held._replace(cost=cost, maximise=False, constant=0.0), start)
            planned, start = float(ledger.group.drawn().at(ledger.x).max()), outcome.basis
            found.append(planned if outcome.x is None else min(outcome.objective, planned))
        return np.round(found, 6) + 0.0

    def facility_needed(self, confidence: float) -> float:
        return float(quantile(self.needs, self.probabilities, confidence))

    @cached_property
    def base_plan(self) -> GroupLedger | None:
        """None if not even the base case can be funded."""
        outlook = self._outlook._replace(cases=[self._outlook.base._replace(probability=1.0)], tolerance=None)
        alone = UncertainFormulation(outlook, room=self._plan.formulation.rooms)
        with Noting(private=True):
            solution = alone.solve(time_limit=self._plan.time_limit)
        has_plan = solution.status in (Status.OPTIMAL, Status.STOPPED) and solution.outcome.x is not None
        return GroupLedger(alone.groups[0], solution.x) if has_plan else None

    @cached_property
    def price_of_safety(self) -> float:
        """What the first deals give up if the base case comes true. NaN if they cannot be compared."""
        outlook, ledgers = self._outlook, self._plan.ledgers
        if self.base_plan is None or not self._plan.is_funded:
            return math.nan
        names = [case.name for case in outlook.cases if case.probability]
        if outlook.base.name in names:
            closing = self.closings[[case.name for case in outlook.cases].index(outlook.base.name)]
        else:
            alone = self._alone(outlook.base, outlook.tolerance.rate if outlook.tolerance else None)
            held = self._holding(alone.model.program, alone, ledgers[0])
            closing = solve_briefly(held, None, self._plan.deadline).objective
        return round(self.base_plan.closing_position - float(closing), 6) + 0.0

    @cached_property
    def failures(self) -> list[Failure] | None:
        """The scenarios that the base plan's first deals leave short, the worst first. None if that is not known."""
        if self.base_plan is None:
            return None
        found = []
        start: Basis | None = None
        for case, loose in zip(self._outlook.cases, self._loose, strict=True):
            held = self._holding(least_shortfall(loose), loose, self.base_plan)
            if (outcome := self._solve(held, start)).x is None:
                return None
            start, lacking = outcome.basis, loose.groups[0].shortfall().at(outcome.x)
            if len(short := np.flatnonzero(lacking > _DUST * np.abs(outcome.x).max())):
                found.append(Failure(case, int(short[0]), float(lacking.max())))
        return sorted(found, key=lambda failure: -failure.peak)

    def _alone(self, case: Case, short_rate: Floats | None = None) -> GroupFormulation:
        return GroupFormulation([case._replace(probability=1.0)], short_rate, self._plan.formulation.rooms)

    def _holding(self, program: Program, alone: GroupFormulation, ledger: GroupLedger) -> Program:
        """With the first deals as that ledger has them."""
        own, given = (self._first(group) for group in (alone.groups[0], ledger.group))
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[own] = upper[own] = ledger.x[given]
        return program._replace(lower=lower, upper=upper)

    def _first(self, group: GroupBooks) -> Places:
        return first_deals(group, self._outlook.review)[1]
