"""A group's plan as a model, whose closing position in the reporting currency is made as large as it can be."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder
from xlsolver.planners.cash.group.books import GroupBooks
from xlsolver.planners.cash.group.limits import GroupLimit, Rise
from xlsolver.planners.cash.group.positions import Room, rooms
from xlsolver.planners.cash.group.terms import Case, GroupProblem
from xlsolver.planners.cash.model.best_plan import best_plan
from xlsolver.planners.cash.model.book import FEW_VARIABLES, Book
from xlsolver.planners.cash.model.ending import Clash, clashes
from xlsolver.solution import Solution

# Against 1 for dealing a unit at a bank. Of plans that are as good, the one that moves least between accounts is shown.
_EFFORT_OF_OWING, _EFFORT_OF_MOVING, _EFFORT_OF_FALLING_SHORT = 0.05, 2.0, 1000.0


class GroupFormulation:
    """For one case: a subclass binds several together.

    With `short_rate`, an account may fall short at that interest. `room` for conversions is by default the cases' own.
    """

    def __init__(
        self, cases: Sequence[Case], short_rate: Floats | None = None, room: Mapping[str, Room] | None = None
    ) -> None:
        builder, self.cases, self.problem = Builder(), cases, cases[0].problem
        self.rooms = room = room or rooms([case.problem for case in cases])
        deals = sum(
            len(each.window) * len(each.tenors) for own in self.problem.accounts.values() for each in own.instruments
        )
        self.groups, ends = [], []
        for case in cases:
            is_compact = deals * len(cases) > FEW_VARIABLES
            self.groups.append(GroupBooks(builder, case.problem, room, case.name, short_rate, is_compact))
            ends.append(builder.width)
        self._bind(builder)
        closings = [(group.closing, case.probability) for group, case in zip(self.groups, cases, strict=True)]
        objective = [(closing.variables, closing.weights * share) for closing, share in closings]
        constant = sum(closing.constant * share for closing, share in closings)
        # The first case has the deals that all share, so it is in block 0 with what binds the cases.
        blocks = np.searchsorted(ends, np.arange(builder.width), "right").astype(np.int32) % len(cases)
        self.model = builder.labelled(builder.program(True, objective, constant)._replace(blocks=blocks))

    def _bind(self, builder: Builder) -> None:
        assert len(self.groups) == 1

    def changed(self, change: Callable[[GroupProblem], GroupProblem]) -> "GroupFormulation":
        """The same model, with each case's problem changed."""
        return GroupFormulation([case._replace(problem=change(case.problem)) for case in self.cases])

    def with_any_shortfall(self) -> "GroupFormulation":
        return GroupFormulation(self.cases, np.zeros(self.problem.count))

    @property
    def books(self) -> list[Book]:
        return [book for group in self.groups for book in group.books.values()]

    @cached_property
    def limits(self) -> list[GroupLimit]:
        """Each rises in all cases at once. Its usage is the first case's."""
        alike = zip(*(group.limits for group in self.groups), strict=True)
        return [same[0]._replace(rise=Rise.total([each.rise for each in same])) for same in alike]

    def effort(self) -> Floats:
        """How much dealing each variable outside the books stands for."""
        effort = np.zeros(len(self.model.program.cost))
        for group in self.groups:
            for lending in (each for each in group.lendings if not each.loan.pooling):
                effort[lending.owed] = _EFFORT_OF_OWING
                for moves in lending.moves:
                    effort[moves] = _EFFORT_OF_MOVING
            for conversion in group.exchange.conversions:
                effort[conversion.amounts] = _EFFORT_OF_MOVING * np.maximum(conversion.rates, 1.0)
            effort[group.shortfall().variables] = _EFFORT_OF_FALLING_SHORT
        return effort

    def solve(self, engine: str = "auto", time_limit: float | None = None, thorough: bool = False) -> Solution:
        return best_plan(self.model, self.books, engine, time_limit, thorough, self.effort(), self._clashes())

    def _clashes(self) -> list[Clash]:
        return [clash for book in self.books for clash in clashes(book)]
