"""A plan for a group, or for several scenarios, as a model on a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from xlsolver.modelling.sheet_model import Answer, Options, SheetModel
from xlsolver.planners.cash.group import sentences
from xlsolver.planners.cash.group.formulation import GroupFormulation
from xlsolver.planners.cash.group.page import group_page
from xlsolver.planners.cash.group.plan import GroupPlan, make_group_plan
from xlsolver.planners.cash.group.results import GroupTables
from xlsolver.planners.cash.report.sentences import FORESIGHT
from xlsolver.solution import Solution


@dataclass(kw_only=True)
class GroupModel(SheetModel):
    formulation: GroupFormulation
    account: Sequence[tuple[str, str]] = ()
    on_scenarios = FORESIGHT

    def solve(self, options: Options) -> Solution:
        """Its rules depend on the forecast, so a sweep must read and solve it afresh at each point."""
        return self.formulation.solve(*options)

    def answer(self, options: Options) -> Answer:
        plan = make_group_plan(self.formulation, *options)
        answer = self._reported(plan)
        answer.sensitivity, answer.says_all = options.thorough or not plan.ledgers, True
        return answer

    def _reported(self, plan: GroupPlan) -> Answer:
        tables = GroupTables(plan)
        page = partial(group_page, tables, self.sheet, account=self.account)
        return Answer(plan.solution, [], [page], sentences.report(tables), tables.details())
