"""A plan for several scenarios as one model: a two-stage stochastic program, written out in full.

Each scenario has the whole group's books. Rows tie the deals before the review date to the first scenario's. The limit
on the shortfall is the CVaR of Rockafellar and Uryasev: a threshold, plus the expected excess over it, scaled up.
"""

from collections.abc import Callable, Mapping

import numpy as np

from xlsolver.modelling.builder import Builder, Places
from xlsolver.planners.cash.group.books import GroupBooks
from xlsolver.planners.cash.group.formulation import GroupFormulation
from xlsolver.planners.cash.group.positions import Room
from xlsolver.planners.cash.group.terms import GroupProblem
from xlsolver.planners.cash.model.ending import Clash, clashes
from xlsolver.planners.cash.model.scope import Scope
from xlsolver.planners.cash.uncertain.terms import Outlook, Tolerance
from xlsolver.program import AT_MOST, EQUAL


def first_deals(group: GroupBooks, review: int) -> tuple[Places, Places]:
    """The periods and the variables of what must be settled on before the review."""
    periods, variables = group.decisions()
    return periods[periods < review], variables[periods < review]


class UncertainFormulation(GroupFormulation):
    """With `any_shortfall`, it is free and has no limit."""

    def __init__(self, outlook: Outlook, any_shortfall: bool = False, room: Mapping[str, Room] | None = None) -> None:
        self.outlook, self._tolerance = outlook, None if any_shortfall else outlook.tolerance
        free = np.zeros(outlook.base.problem.count) if any_shortfall else None
        super().__init__(outlook.cases, self._tolerance.rate if self._tolerance else free, room)

    def _clashes(self) -> list[Clash]:
        """Only those of the first deals. The later ones are planned again before any is dealt."""
        found = []
        for case, group in zip(self.cases, self.groups, strict=True) if self.problem.carries else ():
            first = first_deals(group, self.outlook.review)[1]
            for (own, other), fault, _ in (clash for book in group.books.values() for clash in clashes(book)):
                if len(now := np.intersect1d(own, first, assume_unique=True)):
                    found.append(Clash((now, other), fault, case.probability))
        return found

    def changed(self, change: Callable[[GroupProblem], GroupProblem]) -> GroupFormulation:
        cases = [case._replace(problem=change(case.problem)) for case in self.cases]
        return UncertainFormulation(self.outlook._replace(cases=cases))

    def with_any_shortfall(self) -> GroupFormulation:
        return UncertainFormulation(self.outlook, any_shortfall=True)

    def _bind(self, builder: Builder) -> None:
        scope = Scope(builder, self.problem.timeline.periods, "scenarios")
        periods, shared = first_deals(self.groups[0], self.outlook.review)
        for case, group in zip(self.cases[1:], self.groups[1:], strict=True):
            rows = scope.rows((case.name, "tie"), f"{case.name}: Same deal in", periods, EQUAL)
            builder.add(rows, [first_deals(group, self.outlook.review)[1], shared], [[1.0], [-1.0]])
        if self._tolerance:
            self._limit_shortfall(scope, self._tolerance)

    def _limit_shortfall(self, scope: Scope, tolerance: Tolerance) -> None:
        builder, every = scope.builder, np.arange(self.problem.count)
        threshold = builder.variables("threshold", ["Shortfall threshold"])
        excess = builder.variables("excess", [f"{case.name}: Shortfall over the threshold" for case in self.cases])
        for case, group, over in zip(self.cases, self.groups, excess, strict=True):
            rows, lacking = (
                scope.rows((case.name, "peak"), f"{case.name}: Shortfall", every, AT_MOST),
                group.shortfall(),
            )
            builder.add(rows[lacking.periods], lacking.variables, lacking.weights)
            builder.add(rows, np.r_[threshold, over][:, None], -1.0)
        row = builder.rows("cvar", ["Shortfall limit"], AT_MOST, tolerance.limit)
        builder.add(row, threshold, 1.0)
        builder.add(row, excess, np.array([case.probability for case in self.cases]) / (1 - tolerance.confidence))
