"""A variable whose bounds can never bind is solved for in one equation, and replaced in all other rows."""

import math

from xlsolver.engine.kernels.presolve.editing import (
    add_entry,
    count_in_reach,
    remove_column,
    remove_entry,
    remove_row,
    take_from_rhs,
    term_ends,
)
from xlsolver.engine.kernels.presolve.log import make_basic, record, save_line, saved_reduced_cost
from xlsolver.engine.kernels.presolve.state import NONE, SAME, SUBSTITUTION, Answer, Log, Presolve, Reach
from xlsolver.program import EQUAL

# The pivot is at least this share of the largest entry in its row, so that substitution does not magnify errors.
_STABLE_PIVOT = 0.01
_MOST_FILL = 4
_LONGEST_COLUMN = 12


def try_substitution(p: Presolve, column: int) -> bool:
    if p.columns.count[column] > _LONGEST_COLUMN:
        return False
    pivot = _pivot_of_least_fill(p, column)
    if pivot == NONE or not _is_implied_free(p, column) or not is_stable(p, pivot) or not has_room(p, pivot):
        return False
    substitute(p, pivot)
    return True


def _pivot_of_least_fill(p: Presolve, column: int) -> int:
    """A lone entry may lie in an inequality, if the variable's cost presses it against its limit."""
    count, entry = p.columns.count[column], p.columns.first[column]
    if count == 1:
        return int(entry) if p.relation[p.rows.owner[entry]] * p.cost[column] * p.value[entry] >= 0.0 else NONE
    best, least_fill = NONE, _MOST_FILL + 1
    while entry != NONE:
        length = p.rows.count[p.rows.owner[entry]]
        fill = (count - 1) * (length - 1) - (count + length - 1)
        if fill < least_fill and p.relation[p.rows.owner[entry]] == EQUAL:
            best, least_fill = entry, fill
        entry = p.columns.following[entry]
    return best


def _others(reach: Reach, row: int, term: float, unlimited: float) -> float:
    """One end of a row's reach without one of its terms."""
    if abs(term) == math.inf:
        return float(reach.finite[row]) if reach.infinite[row] == 1 else unlimited
    return float(reach.finite[row]) - term if reach.infinite[row] == 0 else unlimited


def _is_implied_free(p: Presolve, column: int) -> bool:
    lower, upper, entry = -math.inf, math.inf, p.columns.first[column]
    while entry != NONE:
        row, value = p.rows.owner[entry], p.value[entry]
        least, most = term_ends(p, entry)
        floor = p.rhs[row] - _others(p.most, row, most, math.inf) if p.relation[row] >= 0 else -math.inf
        cap = p.rhs[row] - _others(p.least, row, least, -math.inf) if p.relation[row] <= 0 else math.inf
        lower, upper = max(lower, min(floor / value, cap / value)), min(upper, max(floor / value, cap / value))
        entry = p.columns.following[entry]
    return bool(lower >= p.lower[column] and upper <= p.upper[column])


def is_stable(p: Presolve, pivot: int) -> bool:
    row, limit = p.rows.owner[pivot], abs(p.value[pivot]) / _STABLE_PIVOT
    p.effort_left -= p.rows.count[row]
    entry = p.rows.first[row]
    while entry != NONE and abs(p.value[entry]) <= limit:
        entry = p.rows.following[entry]
    return bool(entry == NONE or p.columns.count[p.columns.owner[pivot]] == 1)


def has_room(p: Presolve, pivot: int) -> bool:
    fill = (p.rows.count[p.rows.owner[pivot]] - 1) * (p.columns.count[p.columns.owner[pivot]] - 1)
    return bool(p.entries + fill <= p.room)


def substitute(p: Presolve, pivot: int) -> None:
    row, column, value = p.rows.owner[pivot], p.columns.owner[pivot], p.value[pivot]
    record(p, SUBSTITUTION, row, column, value)
    save_line(p, p.columns, p.rows, column)
    remove_entry(p, pivot)
    entry = p.columns.first[column]
    while entry != NONE:
        _subtract_row(p, p.rows.owner[entry], row, p.value[entry] / value)
        entry = p.columns.following[entry]
    entry = p.rows.first[row]
    while entry != NONE:
        other = p.columns.owner[entry]
        p.cost[other] = _difference(p.cost[other], p.cost[column] / value * p.value[entry])
        entry = p.rows.following[entry]
    remove_column(p, column)
    remove_row(p, row)


def _difference(old: float, amount: float) -> float:
    return 0.0 if abs(old - amount) <= SAME * abs(amount) else old - amount


def _subtract_row(p: Presolve, target: int, source: int, times: float) -> None:
    take_from_rhs(p, target, times * p.rhs[source], abs(times) * p.rhs_terms[source])
    entry = p.rows.first[source]
    while entry != NONE:
        column, amount = p.columns.owner[entry], times * p.value[entry]
        found = _find(p, target, column)
        if found == NONE:
            add_entry(p, target, column, -amount)
        elif _difference(p.value[found], amount) == 0.0:
            remove_entry(p, found)
        else:
            count_in_reach(p, found, -1)
            p.value[found] -= amount
            count_in_reach(p, found, 1)
        entry = p.rows.following[entry]


def _find(p: Presolve, row: int, column: int) -> int:
    """Searches the shorter of the two lines."""
    along, across, line, wanted = p.columns, p.rows, column, row
    if p.rows.count[row] < p.columns.count[column]:
        along, across, line, wanted = p.rows, p.columns, row, column
    p.effort_left -= along.count[line]
    entry = along.first[line]
    while entry != NONE and across.owner[entry] != wanted:
        entry = along.following[entry]
    return int(entry)


def undo_substitution(log: Log, step: int, answer: Answer) -> None:
    answer.dual[log.row[step]] = saved_reduced_cost(log, step, answer) / log.pivot[step]
    answer.row_is_basic[log.row[step]] = 0
    make_basic(answer, log.column[step])
