"""The Sensitivity sheet."""

import math
from collections.abc import Sequence

import numpy as np

from xlsolver.modelling.review import Review
from xlsolver.notes import Note
from xlsolver.program import RELATION_SIGNS, Status
from xlsolver.solution import Solution
from xlsolver.workbook import style
from xlsolver.workbook.address import LAST_ROW
from xlsolver.workbook.number_formats import without_noise
from xlsolver.workbook.page import Page

SENSITIVITY = "Sensitivity"
NO_PLAN = "no plan"

_RANGE_HEADERS = ("Allow Dec.", "Cur. Val.", "Allow Inc.")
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
_READING_TIES = "Other Plan, taken as a whole, is just as good as Final Value."
_READING_RANGES = " Lowest and Highest are the range over all the best plans, and are blank where all agree."
_READING_SIDES = (
    "Where Dual for a Fall and Dual for a Rise are filled in, use them in place of Dual: the objective falls by the "
    f"first for each unit less, and rises by the second for each unit more. With “{NO_PLAN}”, the least move that way "
    "cannot be met."
)
_READING_HOLDS = (
    "Holds Down and Holds Up say how far the right-hand side can really move before the dual changes, "
    "if the plan may change as needed."
)
NO_OPTIMUM = {
    Status.LOCAL: "No nearby plan is better, but a better one may exist elsewhere.",
    Status.INFEASIBLE: "No plan meets all the constraints and bounds.",
    Status.UNBOUNDED: "The objective can improve without end: a constraint or a bound is missing.",
    Status.STOPPED: "The solve stopped before it had proved any plan best.",
    Status.ERROR: "The model could not be solved.",
}


def objective_label(solution: Solution) -> str:
    if solution.status is not Status.OPTIMAL:
        return "Objective (best found)"
    return f"Objective ({'maximum' if solution.program.maximise else 'minimum'})"


def opening_page(solution: Solution, sheet: str, remarks: Sequence[str], notes: Sequence[Note]) -> Page:
    """What stands above the tables."""
    page = Page(SENSITIVITY)
    page.title(f"Sensitivity report: {sheet}" if sheet else "Sensitivity report")
    page.paragraph("For the inputs as they were at the last solve. Solve again after any change.")
    page.notes(notes)
    page.skip()
    is_optimal = solution.status is Status.OPTIMAL
    page.fact("Status", str(solution.status), style=style.PLAIN if is_optimal else style.WARNING)
    if np.isfinite(solution.objective):
        page.fact(objective_label(solution), solution.objective, style=style.LABEL)
    if not is_optimal:
        page.paragraph(NO_OPTIMUM[solution.status], style.WARNING)
    for text in filter(None, (solution.message, *remarks)):
        page.paragraph(text)
    return page


def sensitivity_page(
    solution: Solution,
    sheet: str,
    variable_cells: Sequence[str | None],
    constraint_cells: Sequence[str | None],
    review: Review,
    notes: Sequence[Note],
) -> Page:
    page = opening_page(solution, sheet, [*review.verdicts, *review.omissions], notes)
    if solution.status is Status.OPTIMAL:
        _variables(page, solution, variable_cells, review)
        _constraints(page, solution, constraint_cells, review)
    else:
        from xlsolver.modelling.no_answer import explain

        explain(page, review, variable_cells, constraint_cells)
    return page


def _variables(page: Page, solution: Solution, cells: Sequence[str | None], review: Review) -> None:
    ranges, cost, ties = solution.ranges, solution.costs, review.ties
    page.heading("Variables", _READING_VARIABLES)
    headers = ["Variable", "Red. Cost", *_RANGE_HEADERS, "Final Value", "Cell"]
    columns: list[Sequence[object]] = [
        list(map(str, solution.variables)),
        without_noise(solution.reduced_costs, cost).tolist(),
        without_noise(ranges.cost_decrease, cost).tolist(),
        cost.tolist(),
        without_noise(ranges.cost_increase, cost).tolist(),
        without_noise(solution.x).tolist(),
        cells,
    ]
    if ties is not None and ties.alternative is not None:
        headers.append("Other Plan")
        columns.append(without_noise(ties.alternative).tolist())
        page.paragraph(_READING_TIES + _READING_RANGES * ties.has_ranges)
        if ties.has_ranges:
            headers += ["Lowest", "Highest"]
            varies = ties.lowest < ties.highest
            columns += [np.where(varies, without_noise(end), np.nan).tolist() for end in (ties.lowest, ties.highest)]
    _table(page, headers, columns)


def _constraints(page: Page, solution: Solution, cells: Sequence[str | None], review: Review) -> None:
    ranges, rhs, duals = solution.ranges, solution.rhs, review.duals
    page.heading("Constraints", _READING_CONSTRAINTS)
    headers = ["Constraint", "Dual", *_RANGE_HEADERS, "Final Value", "Slack", "Relation", "Cell"]
    columns: list[Sequence[object]] = [
        list(map(str, solution.constraints)),
        without_noise(solution.duals).tolist(),
        without_noise(ranges.rhs_decrease, rhs).tolist(),
        rhs.tolist(),
        without_noise(ranges.rhs_increase, rhs).tolist(),
        without_noise(solution.activity, rhs).tolist(),
        without_noise(solution.slack, rhs).tolist(),
        [RELATION_SIGNS[relation] for relation in solution.program.relations[: len(rhs)].tolist()],
        cells,
    ]
    if duals is None:
        return _table(page, headers, columns)
    if is_two_sided := bool((differs := duals.up != duals.down).any()):
        page.paragraph(_READING_SIDES)
        headers += ["Dual for a Fall", "Dual for a Rise"]
        for rates in duals.down, duals.up:
            columns.append(
                [NO_PLAN if math.isinf(rate) else rate for rate in np.where(differs, rates, np.nan).tolist()]
            )
    holds = duals.holds_down, duals.holds_up
    if is_two_sided or not np.allclose(holds, (ranges.rhs_decrease, ranges.rhs_increase), rtol=1e-9, atol=0):
        page.paragraph(_READING_HOLDS)
        headers += ["Holds Down", "Holds Up"]
        columns += [reach.tolist() for reach in holds]
    elif len(rhs):
        page.paragraph("Here these are the true limits: no dual holds any further.")
    return _table(page, headers, columns)


def _table(page: Page, headers: Sequence[str], columns: Sequence[Sequence[object]]) -> None:
    page.table(headers, zip(*(column[:_MOST_ROWS] for column in columns), strict=True))
    if len(columns[0]) > _MOST_ROWS:
        page.paragraph(f"A sheet has room for the first {_MOST_ROWS:,} only. --json gives all.", style.WARNING)
