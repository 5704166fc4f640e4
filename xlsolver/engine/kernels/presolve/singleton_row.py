"""A row with one entry is a bound."""

import math

from xlsolver.engine.kernels.presolve.editing import remove_row, set_bounds
from xlsolver.engine.kernels.presolve.log import holding_bound, make_basic, record
from xlsolver.engine.kernels.presolve.state import SAME, SINGLETON_ROW, Answer, Log, Presolve
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC


def try_singleton_row(p: Presolve, row: int) -> bool:
    entry = p.rows.first[row]
    column, pivot = p.columns.owner[entry], p.value[entry]
    limit, side = p.rhs[row] / pivot, p.relation[row] * pivot
    lower, upper = limit if side >= 0.0 else -math.inf, limit if side <= 0.0 else math.inf
    if not can_tighten(p, column, lower, upper):
        return False
    step = record(p, SINGLETON_ROW, row, column, pivot)
    remove_row(p, row)
    p.log.sides[step] = tighten(p, column, lower, upper)
    return True


def can_tighten(p: Presolve, column: int, lower: float, upper: float) -> bool:
    lower, upper = max(lower, p.lower[column]), min(upper, p.upper[column])
    return lower <= upper or lower - upper <= SAME * abs(upper)


def tighten(p: Presolve, column: int, lower: float, upper: float) -> int:
    """Returns the sides that have changed."""
    sides = AT_LOWER * int(lower > p.lower[column]) + AT_UPPER * int(upper < p.upper[column])
    if sides:
        lower = min(max(lower, p.lower[column]), p.upper[column])
        set_bounds(p, column, lower, max(min(upper, p.upper[column]), lower))
    return sides


def is_held_by_step(log: Log, step: int, answer: Answer) -> bool:
    """Whether the step's column rests on a bound that the step gave it."""
    side = holding_bound(answer, log.column[step])
    if side != BASIC:
        answer.column_state[log.column[step]] = side
    return side != AT_ZERO and bool(log.sides[step] & side)


def undo_singleton_row(log: Log, step: int, answer: Answer) -> None:
    if is_held_by_step(log, step, answer):
        row, column = log.row[step], log.column[step]
        answer.dual[row], answer.row_is_basic[row] = answer.reduced[column] / log.pivot[step], 0
        make_basic(answer, column)
