"""From a plan's tables to its results, for the callers that have no sheet: Python and the cell formula."""

from typing import TYPE_CHECKING

from xlsolver.planners.cash.answer.plan import make_plan
from xlsolver.planners.cash.extent import read_wider
from xlsolver.planners.cash.model.best_plan import best_plan
from xlsolver.planners.cash.model.formulation import CashFormulation
from xlsolver.planners.cash.reading.problem import read_problem
from xlsolver.planners.cash.report.tables import CashTables
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.tables.blocks import Faults
from xlsolver.tables.specs import Inputs

if TYPE_CHECKING:
    from xlsolver.planners.cash.group.results import GroupTables


def solved(inputs: Inputs, faults: Faults, time_limit: float | None, thorough: bool) -> "CashTables | GroupTables":
    """If `thorough`, a plain plan's advice is given in full, however long that takes."""
    problem = wider.problem if (wider := read_wider(inputs, faults)) else read_problem(inputs, faults)[0]
    if isinstance(problem, CashProblem):
        formulation = CashFormulation(problem)
        solution = best_plan(formulation.model, [formulation.book], time_limit=time_limit)
        return CashTables(make_plan(formulation.book, solution, thorough, None if thorough else time_limit))
    from xlsolver.planners.cash.group.plan import make_group_plan
    from xlsolver.planners.cash.group.results import GroupTables
    from xlsolver.planners.cash.uncertain.formulation import UncertainFormulation
    from xlsolver.planners.cash.uncertain.results import UncertainTables

    plan = make_group_plan(problem, "auto", time_limit, False)
    return UncertainTables(plan, problem.outlook) if isinstance(problem, UncertainFormulation) else GroupTables(plan)
