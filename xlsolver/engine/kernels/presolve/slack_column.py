"""A variable that costs nothing, has one bound and stands in one equation is that row's slack."""

import math

from xlsolver.engine.kernels.presolve.editing import remove_column, take_from_rhs
from xlsolver.engine.kernels.presolve.log import make_basic, record
from xlsolver.engine.kernels.presolve.state import SLACK_COLUMN, Answer, Log, Presolve
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL


def try_slack_column(p: Presolve, column: int) -> bool:
    entry, has_lower = p.columns.first[column], p.lower[column] > -math.inf
    row, pivot = p.rows.owner[entry], p.value[entry]
    if p.cost[column] != 0.0 or p.relation[row] != EQUAL or has_lower == (p.upper[column] < math.inf):
        return False
    p.log.sides[record(p, SLACK_COLUMN, row, column, pivot)] = AT_LOWER if has_lower else AT_UPPER
    at_bound = pivot * (p.lower[column] if has_lower else p.upper[column])
    take_from_rhs(p, row, at_bound, abs(at_bound))
    p.relation[row] = AT_MOST if has_lower == (pivot > 0.0) else AT_LEAST
    remove_column(p, column)
    return True


def undo_slack_column(log: Log, step: int, answer: Answer) -> None:
    row, column = log.row[step], log.column[step]
    if answer.row_is_basic[row]:
        answer.row_is_basic[row] = 0
        make_basic(answer, column)
    else:
        answer.column_state[column], answer.reduced[column] = log.sides[step], -log.pivot[step] * answer.dual[row]
