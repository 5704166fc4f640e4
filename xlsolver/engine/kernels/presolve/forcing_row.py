"""Compares a row's limit with its reach. It may never bind, never be met, or be met only with all at a bound."""

import math

from xlsolver.engine.kernels.presolve.editing import remove_row, term_ends
from xlsolver.engine.kernels.presolve.fixed_column import fix
from xlsolver.engine.kernels.presolve.log import make_basic, record, save_line
from xlsolver.engine.kernels.presolve.state import CLEARLY_MISSED, FORCING_ROW, NONE, SAME, Answer, Log, Presolve
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER


def try_forcing_row(p: Presolve, row: int) -> bool:
    if p.least.infinite[row] and p.most.infinite[row]:
        return False
    least, most, least_terms, most_terms = _reach(p, row)
    relation, rhs = p.relation[row], p.rhs[row]
    can_fall_short = relation >= 0 and (least == -math.inf or rhs - least > SAME * least_terms)
    can_overshoot = relation <= 0 and (most == math.inf or most - rhs > SAME * most_terms)
    if not (can_fall_short or can_overshoot):
        remove_row(p, row)
        return True
    if relation >= 0 and most < math.inf and _settle(p, row, 1.0, most - rhs, most_terms):
        return True
    return relation <= 0 and least > -math.inf and _settle(p, row, -1.0, rhs - least, least_terms)


def _reach(p: Presolve, row: int) -> tuple[float, float, float, float]:
    """Summed afresh, because the running sums gather rounding errors."""
    least, most, least_terms, most_terms = 0.0, 0.0, p.rhs_terms[row], p.rhs_terms[row]
    entry = p.rows.first[row]
    while entry != NONE:
        low, high = term_ends(p, entry)
        least, most, least_terms, most_terms = least + low, most + high, least_terms + abs(low), most_terms + abs(high)
        entry = p.rows.following[entry]
    p.effort_left -= p.rows.count[row]
    return least, most, least_terms, most_terms


def _settle(p: Presolve, row: int, side: float, room: float, terms: float) -> bool:
    """`room` is what the row has to spare when it is pushed as far as it can go to that side."""
    if room < -CLEARLY_MISSED * terms:
        p.missed_row, p.missed_side = row, side
        return True
    if abs(room) > SAME * terms:
        return False
    record(p, FORCING_ROW, row, NONE, side)
    save_line(p, p.rows, p.columns, row)
    while p.rows.first[row] != NONE:
        entry = p.rows.first[row]
        fix(p, p.columns.owner[entry], AT_UPPER if side * p.value[entry] > 0.0 else AT_LOWER)
    remove_row(p, row)
    return True


def undo_forcing_row(log: Log, step: int, answer: Answer) -> None:
    """The dual moves just far enough for every variable to be content at its bound. The last to be so is basic."""
    side, dual, last = log.pivot[step], 0.0, NONE
    for saved in range(log.begin[step], log.begin[step + 1]):
        needed = answer.reduced[log.index[saved]] / log.value[saved]
        if side * needed > side * dual:
            dual, last = needed, log.index[saved]
    if last != NONE:
        for saved in range(log.begin[step], log.begin[step + 1]):
            answer.reduced[log.index[saved]] -= log.value[saved] * dual
        answer.dual[log.row[step]], answer.row_is_basic[log.row[step]] = dual, 0
        make_basic(answer, last)
