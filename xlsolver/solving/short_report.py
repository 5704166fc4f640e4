"""A result in a few lines, for the terminal and for Excel's dialog."""

import math

from xlsolver.modelling.sensitivity import NO_OPTIMUM, objective_label
from xlsolver.program import Status
from xlsolver.solution import Solution
from xlsolver.solving.run import Solved
from xlsolver.workbook.number_formats import spell, without_noise

_MOST_LINES = 15


def summary(result: Solved) -> list[str]:
    solution = result.answer.solution
    lines = [f"{result.sheet}: {solution.status}" if result.sheet else str(solution.status)]
    lines += result.answer.summary if result.answer.says_all else _in_general_terms(result)
    return lines if result.scenarios is None else lines + result.scenarios.summary()


def _in_general_terms(result: Solved) -> list[str]:
    solution, lines = result.answer.solution, []
    if math.isfinite(solution.objective):
        lines.append(f"{objective_label(solution)}: {spell(solution.objective)}")
    if solution.status is not Status.OPTIMAL:
        lines.append(NO_OPTIMUM[solution.status])
    if solution.message:
        lines.append(solution.message)
    lines += result.answer.summary or _plan(solution)
    # Where there is no plan, a kind with words of its own has already said why, in the user's terms.
    if result.answer.sensitivity and not (result.answer.summary and solution.status is Status.INFEASIBLE):
        lines += result.review.verdicts
    else:
        lines += result.answer.remarks
    return lines


def _plan(solution: Solution) -> list[str]:
    plan = without_noise(solution.x)
    used = (abs(plan) > 0).nonzero()[0].tolist()
    lines = [f"  {solution.variables[place]} = {spell(plan[place])}" for place in used[:_MOST_LINES]]
    return lines + [f"  and {len(used) - _MOST_LINES:,} more"] * (len(used) > _MOST_LINES)
