"""The Sensitivity sheet of a nonlinear model, and the words for how sure its answer is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from xlsolver.expressions.linear import Linear
from xlsolver.modelling.review import listed
from xlsolver.modelling.sensitivity import opening_page
from xlsolver.nonlinear.model import CheckedSolution
from xlsolver.nonlinear.verdict import Kind, Miss
from xlsolver.notes import Note
from xlsolver.program import RELATION_SIGNS, Status
from xlsolver.workbook.address import Cell
from xlsolver.workbook.number_formats import without_noise
from xlsolver.workbook.page import Page

if TYPE_CHECKING:
    from xlsolver.solver_models.nonlinear_model import NonlinearSolverModel

_MOST_SHOWN = 4
_KINDS = {
    Kind.PIECEWISE_LINEAR: "piecewise linear",
    Kind.QUADRATIC: "convex quadratic, like a variance, a standard deviation or a straight-line fit",
    Kind.CONVEX: "convex",
    Kind.RATIO: "a ratio of the Sharpe type",
    Kind.SMOOTH: "smooth and nonlinear",
    Kind.KINKED: "nonlinear, with kinks",
    Kind.JUMPING: "nonlinear, and may jump",
}
_READING_VARIABLES = (
    "Reduced Gradient is the rate at which the objective changes as you force the variable up, with the rest of the "
    "plan adjusting. It is 0 unless a bound holds the variable."
)
_READING_CONSTRAINTS = (
    "Lagrange Multiplier is the rate at which the objective changes as the limit rises. It holds for small moves "
    "only: for a larger one, sweep the input."
)


def omissions(solution: CheckedSolution) -> list[str]:
    verdict, omitted = solution.verdict, []
    if solution.status.has_answer:
        omitted.append("Not given: allowable ranges, and whether another plan is as good. They need a linear model.")
        if verdict.multipliers is None:
            omitted.append(
                "Not given: Lagrange multipliers and reduced gradients. The objective has no one slope at this plan, "
                "because of whole numbers, a kink, a jump or the edge of what a formula allows. Sweep the input."
            )
    return omitted


class NonlinearReport:
    def __init__(self, source: NonlinearSolverModel, solution: CheckedSolution) -> None:
        self._source, self._solution, self._verdict = source, solution, solution.verdict
        self._has_objective = isinstance(source.model.problem.objective, Linear)

    def verdicts(self) -> list[str]:
        verdict, has_whole = self._verdict, self._solution.program.integer is not None
        whole = ", with whole numbers" * has_whole
        lines = [f"The model is {_KINDS[verdict.kind]}{whole}. {self._source.model.nonlinearity}"]
        if verdict.status is Status.OPTIMAL and self._has_objective:
            lines.append("It is proven that no plan is better.")
        if verdict.tally is not None:
            starts, agreed = verdict.tally
            is_rough = has_whole or verdict.kind is Kind.JUMPING
            lines.append(
                f"{'A limited search among whole numbers or jumps' if is_rough else 'The search'} set out from "
                f"{starts:,} start{'s' * (starts > 1)}, and {agreed:,} of them reached this objective."
            )
            if agreed <= 1 and verdict.status is Status.LOCAL:
                lines.append(
                    "A better plan is quite possible. To search for longer, use Solve thoroughly or --thorough."
                )
        if verdict.gap is not None:
            lines.append(f"No plan is more than {max(verdict.gap, 1e-4):.2%} better.")
        if verdict.x is not None:
            held = ", with the whole numbers held fixed" * has_whole
            balanced = f" The Karush-Kuhn-Tucker conditions hold there{held}." * (
                verdict.is_balanced and self._has_objective
            )
            lines.append(
                f"The workbook's own formulas confirm the objective and every constraint at this plan.{balanced}"
            )
        if verdict.miss is not None:
            lines.append(self._nearest_miss(verdict.miss))
        if verdict.x is None and verdict.status is not Status.UNBOUNDED and self._source.has_target:
            lines.append(
                "To come as near to the target as possible, put the squared difference from it in a cell, and have "
                "Solver's dialog make that cell a Min."
            )
        return lines

    def _nearest_miss(self, miss: Miss) -> str:
        names, cells = self._solution.constraints, self._addresses(self._source.variable_cells)
        broken = listed([f"{names[row]} by {miss.amounts[row]:,.3g}" for row in np.flatnonzero(miss.amounts).tolist()])
        plan = listed([f"{cell} = {value:.10g}" for cell, value in zip(cells, miss.x.tolist(), strict=True)])
        return f"The nearest miss{f', with {plan},' * (len(cells) <= _MOST_SHOWN)} broke {broken}."

    def page(self, remarks: Sequence[str], notes: Sequence[Note]) -> Page:
        page = opening_page(self._solution, self._source.sheet, remarks, notes)
        if self._verdict.x is None:
            page.paragraph("The variable cells keep the values that they had.")
        else:
            self._variables(page)
            self._constraints(page)
        return page

    def _variables(self, page: Page) -> None:
        solution, program = self._solution, self._solution.program
        is_held = (solution.x == program.lower) | (solution.x == program.upper)
        is_held |= False if program.integer is None else program.integer
        page.heading("Variables", _READING_VARIABLES * (self._verdict.reduced is not None))
        columns = {
            "Variable": list(map(str, solution.variables)),
            "Final Value": without_noise(solution.x).tolist(),
            "Reduced Gradient": (solution.reduced_costs * is_held + 0.0).tolist(),
            "Cell": self._addresses(self._source.variable_cells),
        }
        self._table(page, columns)

    def _constraints(self, page: Page) -> None:
        solution, limits = self._solution, self._solution.rhs
        if not len(limits):
            return
        page.heading("Constraints", _READING_CONSTRAINTS * (self._verdict.multipliers is not None))
        columns = {
            "Constraint": list(map(str, solution.constraints)),
            "Final Value": without_noise(solution.activity, limits).tolist(),
            "Lagrange Multiplier": without_noise(solution.duals).tolist(),
            "Relation": [RELATION_SIGNS[relation] for relation in solution.program.relations.tolist()],
            "Limit": limits.tolist(),
            "Slack": np.where(
                solution.slack > 1e-8 * np.abs(limits), without_noise(solution.slack, limits), 0
            ).tolist(),
            "Cell": self._addresses(self._source.constraint_cells),
        }
        self._table(page, columns)

    def _table(self, page: Page, columns: dict[str, Sequence[object]]) -> None:
        if self._verdict.multipliers is None:
            columns = {header: column for header, column in columns.items() if not header.startswith(("Red", "Lag"))}
        page.table(list(columns), zip(*columns.values(), strict=True))

    def _addresses(self, cells: Sequence[Cell | None]) -> list[str | None]:
        return [cell and cell.seen_from(self._source.sheet) for cell in cells]
