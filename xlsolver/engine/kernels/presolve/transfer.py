"""Moves a program into the workspace, what is left of it out, and the answer to that back in."""

from xlsolver.engine.kernels.memory import Codes, Ints, Reals, codes, ints, reals
from xlsolver.engine.kernels.presolve.editing import add_entry
from xlsolver.engine.kernels.presolve.state import NONE, SAME, Lists, Presolve
from xlsolver.engine.outcome import BASIC

# Presolve stops, with what it has done, after visiting each entry about this often.
_EFFORT_PER_ENTRY = 60


def lay_out(p: Presolve, height: int, width: int, entries: int) -> None:
    p.height, p.width, p.room, p.missed_row = height, width, 2 * entries + height, NONE
    p.effort_left = _EFFORT_PER_ENTRY * (entries + height + width)
    for reach in (p.least, p.most):
        reach.finite, reach.infinite = reals(p, height), ints(p, height)
    for lists, count in ((p.rows, height), (p.columns, width)):
        lists.count, lists.removed, lists.changed = ints(p, count), codes(p, count), codes(p, count)
    p.bytes_zeroed = p.bytes_used
    _lay_out_lists(p, p.rows, height)
    _lay_out_lists(p, p.columns, width)
    p.value, p.cost, p.lower, p.upper = reals(p, p.room), reals(p, width), reals(p, width), reals(p, width)
    p.rhs, p.rhs_terms, p.relation, p.place = reals(p, height), reals(p, height), codes(p, height), ints(p, width)
    # Each step removes a row or a column, and each entry is saved at most with its row and with its column.
    log, steps, saved = p.log, height + width + 1, 2 * p.room + height
    log.rule, log.sides, log.row, log.column = codes(p, steps), codes(p, steps), ints(p, steps), ints(p, steps)
    log.pivot, log.cost, log.begin = reals(p, steps), reals(p, steps), ints(p, steps + 1)
    log.index, log.value = ints(p, saved), reals(p, saved)
    answer = p.answer
    answer.dual, answer.row_is_basic = reals(p, height), codes(p, height)
    answer.reduced, answer.column_state = reals(p, width), codes(p, width)


def _lay_out_lists(p: Presolve, lists: Lists, count: int) -> None:
    lists.first = ints(p, count)
    lists.owner, lists.following, lists.preceding = ints(p, p.room), ints(p, p.room), ints(p, p.room)


def load(
    p: Presolve,
    start: Ints,
    index: Ints,
    value: Reals,
    cost: Reals,
    lower: Reals,
    upper: Reals,
    rhs: Reals,
    relation: Codes,
) -> None:
    """The costs are those of a minimum."""
    for row in range(p.height):
        p.rhs[row], p.rhs_terms[row], p.relation[row] = rhs[row], abs(rhs[row]), relation[row]
        p.rows.first[row], p.rows.changed[row] = NONE, 1
    for column in range(p.width):
        p.cost[column], p.lower[column], p.upper[column] = cost[column], lower[column], upper[column]
        p.columns.first[column], p.columns.changed[column] = NONE, 1
        for entry in range(start[column], start[column + 1]):
            add_entry(p, index[entry], column, value[entry])


def unload(
    p: Presolve,
    start: Ints,
    index: Ints,
    value: Reals,
    cost: Reals,
    lower: Reals,
    upper: Reals,
    rhs: Reals,
    relation: Codes,
) -> None:
    """Goes row by row, so that each column's entries come out in order."""
    kept = filled = 0
    for column in range(p.width):
        if not p.columns.removed[column]:
            cost[kept], lower[kept], upper[kept] = p.cost[column], p.lower[column], p.upper[column]
            start[kept] = p.place[column] = filled
            kept, filled = kept + 1, filled + p.columns.count[column]
    start[kept] = filled
    kept = 0
    for row in range(p.height):
        if not p.rows.removed[row]:
            rhs[kept], relation[kept], entry = p.rhs[row], p.relation[row], p.rows.first[row]
            while entry != NONE:
                column = p.columns.owner[entry]
                index[p.place[column]], value[p.place[column]] = kept, p.value[entry]
                p.place[column] += 1
                entry = p.rows.following[entry]
            kept += 1


def take_answer(p: Presolve, duals: Reals, states: Codes) -> None:
    """A row that was removed starts basic, with the dual 0. A missed row is by itself the proof of infeasibility."""
    answer, kept, kept_rows = p.answer, 0, 0
    for column in range(p.width):
        if not p.columns.removed[column]:
            answer.column_state[column] = states[kept]
            kept += 1
    for row in range(p.height):
        answer.dual[row], answer.row_is_basic[row] = 0.0, 1
        if not p.rows.removed[row]:
            answer.dual[row] = p.missed_side if row == p.missed_row else duals[kept_rows]
            answer.row_is_basic[row] = states[kept + kept_rows] == BASIC
            kept_rows += 1
    for column in range(p.width):
        reduced, entry = answer.cost_weight * p.cost[column], p.columns.first[column]
        terms = abs(reduced)
        while entry != NONE:
            term = p.value[entry] * answer.dual[p.rows.owner[entry]]
            reduced, terms, entry = reduced - term, terms + abs(term), p.columns.following[entry]
        answer.reduced[column] = reduced if abs(reduced) > SAME * terms else 0.0
