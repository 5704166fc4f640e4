"""A variable is fixed if its bounds meet, or if a move towards one of them neither costs nor strains any row."""

import math

from xlsolver.engine.kernels.presolve.editing import remove_column, take_from_rhs
from xlsolver.engine.kernels.presolve.log import record, save_line, saved_reduced_cost
from xlsolver.engine.kernels.presolve.state import FIXED_COLUMN, NONE, Answer, Log, Presolve
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER


def try_fixed_column(p: Presolve, column: int) -> bool:
    lower, upper = p.lower[column], p.upper[column]
    if lower == upper:
        fix(p, column, AT_LOWER)
        return True
    may_fall, may_rise = p.cost[column] >= 0.0 and lower > -math.inf, p.cost[column] <= 0.0 and upper < math.inf
    entry = p.columns.first[column]
    while entry != NONE and (may_fall or may_rise):
        helps_by_rising = p.relation[p.rows.owner[entry]] * p.value[entry]
        may_fall, may_rise = may_fall and helps_by_rising < 0.0, may_rise and helps_by_rising > 0.0
        entry = p.columns.following[entry]
    if may_fall or may_rise:
        fix(p, column, AT_LOWER if may_fall else AT_UPPER)
    return bool(may_fall or may_rise)


def fix(p: Presolve, column: int, side: int) -> None:
    p.log.sides[record(p, FIXED_COLUMN, NONE, column, 0.0)] = side
    save_line(p, p.columns, p.rows, column)
    value, entry = p.lower[column] if side == AT_LOWER else p.upper[column], p.columns.first[column]
    while entry != NONE and value != 0.0:
        take_from_rhs(p, p.rows.owner[entry], p.value[entry] * value, abs(p.value[entry] * value))
        entry = p.columns.following[entry]
    remove_column(p, column)


def undo_fixed_column(log: Log, step: int, answer: Answer) -> None:
    answer.reduced[log.column[step]] = saved_reduced_cost(log, step, answer)
    answer.column_state[log.column[step]] = log.sides[step]
