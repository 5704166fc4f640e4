"""Changes to the program, which keep each row's reach up to date and mark what the rules should look at again."""

import math

from xlsolver.engine.kernels.presolve.state import NONE, Lists, Presolve, Reach


def _link(lists: Lists, line: int, entry: int) -> None:
    old = lists.first[line]
    lists.owner[entry], lists.following[entry], lists.preceding[entry] = line, old, NONE
    if old != NONE:
        lists.preceding[old] = entry
    lists.first[line], lists.changed[line] = entry, 1
    lists.count[line] += 1


def _unlink(lists: Lists, entry: int) -> None:
    """The entry keeps its own links, so a walk along the line can go on from it."""
    line, before, after = lists.owner[entry], lists.preceding[entry], lists.following[entry]
    if before == NONE:
        lists.first[line] = after
    else:
        lists.following[before] = after
    if after != NONE:
        lists.preceding[after] = before
    lists.count[line] -= 1
    lists.changed[line] = 1


def _tally(reach: Reach, row: int, term: float, times: int) -> None:
    if abs(term) == math.inf:
        reach.infinite[row] += times
    else:
        reach.finite[row] += times * term


def term_ends(p: Presolve, entry: int) -> tuple[float, float]:
    """The least and the most that an entry can add to its row."""
    column, value = p.columns.owner[entry], p.value[entry]
    at_lower, at_upper = value * p.lower[column], value * p.upper[column]
    return min(at_lower, at_upper), max(at_lower, at_upper)


def count_in_reach(p: Presolve, entry: int, times: int) -> None:
    least, most = term_ends(p, entry)
    _tally(p.least, p.rows.owner[entry], least, times)
    _tally(p.most, p.rows.owner[entry], most, times)


def add_entry(p: Presolve, row: int, column: int, value: float) -> None:
    entry = p.entries
    p.entries += 1
    p.value[entry] = value
    _link(p.rows, row, entry)
    _link(p.columns, column, entry)
    count_in_reach(p, entry, 1)


def remove_entry(p: Presolve, entry: int) -> None:
    count_in_reach(p, entry, -1)
    _unlink(p.rows, entry)
    _unlink(p.columns, entry)


def remove_row(p: Presolve, row: int) -> None:
    while p.rows.first[row] != NONE:
        remove_entry(p, p.rows.first[row])
    p.rows.removed[row] = 1
    p.reductions += 1


def remove_column(p: Presolve, column: int) -> None:
    while p.columns.first[column] != NONE:
        remove_entry(p, p.columns.first[column])
    p.columns.removed[column] = 1
    p.reductions += 1


def set_bounds(p: Presolve, column: int, lower: float, upper: float) -> None:
    _count_column(p, column, -1)
    p.lower[column], p.upper[column], p.columns.changed[column] = lower, upper, 1
    _count_column(p, column, 1)


def _count_column(p: Presolve, column: int, times: int) -> None:
    entry = p.columns.first[column]
    while entry != NONE:
        count_in_reach(p, entry, times)
        p.rows.changed[p.rows.owner[entry]] = 1
        entry = p.columns.following[entry]
    p.effort_left -= p.columns.count[column]


def take_from_rhs(p: Presolve, row: int, amount: float, terms: float) -> None:
    p.rhs[row] -= amount
    p.rhs_terms[row] += terms
    if abs(p.rhs[row]) <= 1e-15 * p.rhs_terms[row]:
        p.rhs[row] = 0.0
