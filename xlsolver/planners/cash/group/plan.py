"""Gathers all that follows from the answer to a group's problem."""

from typing import NamedTuple

import numpy as np

from xlsolver.engine.outcome import deadline_after
from xlsolver.planners.cash.answer.plan import note_what_carrying_would_allow
from xlsolver.planners.cash.group.costs import Costs
from xlsolver.planners.cash.group.formulation import GroupFormulation
from xlsolver.planners.cash.group.ledger import GroupLedger
from xlsolver.planners.cash.group.shortfall import GroupShortfall, explain_shortfall
from xlsolver.program import Status
from xlsolver.solution import Solution


class GroupPlan(NamedTuple):
    formulation: GroupFormulation
    solution: Solution
    ledgers: list[GroupLedger]
    """One for each case, if there is anything to act on: the plan, or else the one that falls least short."""
    costs: Costs | None
    shortfall: GroupShortfall | None
    time_limit: float | None
    deadline: float

    @property
    def is_funded(self) -> bool:
        return bool(self.ledgers) and self.shortfall is None

    def runaway(self) -> tuple[list[str], list[str]]:
        """In a plan with no best: what is borrowed without end, and where it is deposited."""
        ray, found = self.solution.outcome.ray, dict[bool, dict[str, None]]({True: {}, False: {}})
        for group in self.formulation.groups if ray is not None else ():
            for account, book in group.books.items():
                for instrument, dealing in book.dealings.items():
                    if ray is not None and (ray[dealing.deals] > 1e-9 * np.abs(ray).max()).any():
                        found[instrument.kind.borrows][group.prefix(account) + instrument.name] = None
        return list(found[True]), list(found[False])


def make_group_plan(formulation: GroupFormulation, engine: str, time_limit: float | None, thorough: bool) -> GroupPlan:
    solution = formulation.solve(engine, time_limit, thorough)
    deadline, has_plan = deadline_after(time_limit), solution.outcome.x is not None
    shortfall = explain_shortfall(formulation, deadline) if solution.status is Status.INFEASIBLE else None
    ledgers = shortfall.ledgers if shortfall else []
    if has_plan and solution.status is not Status.UNBOUNDED:
        ledgers = [GroupLedger(group, solution.x) for group in formulation.groups]
    costs = Costs(formulation, solution, thorough, deadline) if solution.status is Status.OPTIMAL else None
    for book in formulation.groups[0].books.values():
        note_what_carrying_would_allow(book)
    return GroupPlan(formulation, solution, ledgers, costs, shortfall, time_limit, deadline)
