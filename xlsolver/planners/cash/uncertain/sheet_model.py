"""A plan for several scenarios as a model on a sheet."""

from dataclasses import dataclass
from functools import partial

from xlsolver.modelling.sheet_model import Answer
from xlsolver.planners.cash.group.plan import GroupPlan
from xlsolver.planners.cash.group.sheet_model import GroupModel
from xlsolver.planners.cash.uncertain import sentences
from xlsolver.planners.cash.uncertain.formulation import UncertainFormulation
from xlsolver.planners.cash.uncertain.page import uncertain_page
from xlsolver.planners.cash.uncertain.results import UncertainTables


@dataclass(kw_only=True)
class UncertainModel(GroupModel):
    formulation: UncertainFormulation

    def _reported(self, plan: GroupPlan) -> Answer:
        tables = UncertainTables(plan, self.formulation.outlook)
        page = partial(uncertain_page, tables, self.sheet, account=self.account)
        return Answer(plan.solution, [], [page], sentences.report(tables), tables.details())
