"""The Sensitivity sheet."""

from collections.abc import Sequence

import numpy as np

from xlsolver.cells.address import LAST_ROW
from xlsolver.program import RELATION_SIGNS, Status
from xlsolver.reports import style
from xlsolver.reports.numbers import without_noise
from xlsolver.reports.page import Page
from xlsolver.solution import SENSITIVITY_HEADERS, Solution

SENSITIVITY = "Sensitivity"

_MOST_ROWS = LAST_ROW // 2 - 1000
_READING_VARIABLES = (
    "Red. Cost is the change in the objective for each extra unit of the variable that you force into the plan. "
    "The plan stays best while its objective coefficient (Cur. Val.) falls by no more than Allow Dec. or rises by no "
    "more than Allow Inc., one change at a time."
)
_READING_CONSTRAINTS = (
    "Dual is the change in the objective for each unit that the right-hand side (Cur. Val.) rises. "
    "It holds while that side falls by no more than Allow Dec. or rises by no more than Allow Inc., "
    "one change at a time."
)
NO_OPTIMUM = {
    Status.INFEASIBLE: "No plan meets all the constraints and bounds.",
    Status.UNBOUNDED: "The objective can improve without end: a constraint or a bound is missing.",
    Status.STOPPED: "The solve stopped before it had proved any plan best.",
    Status.ERROR: "The model could not be solved.",
}


def objective_label(solution: Solution) -> str:
    if solution.status is not Status.OPTIMAL:
        return "Objective (best found)"
    return f"Objective ({'maximum' if solution.program.maximise else 'minimum'})"


def sensitivity_page(
    solution: Solution, sheet: str, variable_cells: Sequence[str | None], constraint_cells: Sequence[str | None]
) -> Page:
    page = Page(SENSITIVITY)
    page.title(f"Sensitivity report: {sheet}" if sheet else "Sensitivity report")
    page.paragraph("For the inputs as they were at the last solve. Solve again after any change.")
    page.skip()
    is_optimal = solution.status is Status.OPTIMAL
    page.fact("Status", str(solution.status), style=style.PLAIN if is_optimal else style.WARNING)
    if np.isfinite(solution.objective):
        page.fact(objective_label(solution), solution.objective, style=style.LABEL)
    if not is_optimal:
        page.paragraph(NO_OPTIMUM[solution.status], style.WARNING)
    if solution.message:
        page.paragraph(solution.message)
    if is_optimal:
        _variables(page, solution, variable_cells)
        _constraints(page, solution, constraint_cells)
    return page


def _variables(page: Page, solution: Solution, cells: Sequence[str | None]) -> None:
    ranges, cost = solution.ranges, solution.program.cost
    page.heading("Variables", _READING_VARIABLES)
    _table(
        page,
        ["Variable", "Red. Cost", *SENSITIVITY_HEADERS, "Final Value", "Cell"],
        [
            list(map(str, solution.variables)),
            without_noise(solution.reduced_costs, cost).tolist(),
            without_noise(ranges.cost_decrease, cost).tolist(),
            cost.tolist(),
            without_noise(ranges.cost_increase, cost).tolist(),
            without_noise(solution.x).tolist(),
            cells,
        ],
    )


def _constraints(page: Page, solution: Solution, cells: Sequence[str | None]) -> None:
    ranges, rhs = solution.ranges, solution.program.rhs
    page.heading("Constraints", _READING_CONSTRAINTS)
    _table(
        page,
        ["Constraint", "Dual", *SENSITIVITY_HEADERS, "Final Value", "Slack", "Relation", "Cell"],
        [
            list(map(str, solution.constraints)),
            without_noise(solution.duals).tolist(),
            without_noise(ranges.rhs_decrease, rhs).tolist(),
            rhs.tolist(),
            without_noise(ranges.rhs_increase, rhs).tolist(),
            without_noise(solution.activity, rhs).tolist(),
            without_noise(np.abs(rhs - solution.activity), rhs).tolist(),
            [RELATION_SIGNS[relation] for relation in solution.program.relations.tolist()],
            cells,
        ],
    )


def _table(page: Page, headers: Sequence[str], columns: Sequence[Sequence[object]]) -> None:
    page.table(headers, zip(*(column[:_MOST_ROWS] for column in columns), strict=True))
    if len(columns[0]) > _MOST_ROWS:
        page.paragraph(f"A sheet has room for the first {_MOST_ROWS:,} only. --json gives all.", style.WARNING)
