"""In an equation of two variables, one hands its bounds to the other and can then be substituted."""

from xlsolver.engine.kernels.presolve.log import holding_bound, make_basic, record
from xlsolver.engine.kernels.presolve.singleton_row import can_tighten, is_held_by_step, tighten
from xlsolver.engine.kernels.presolve.state import DOUBLETON, Answer, Log, Presolve
from xlsolver.engine.kernels.presolve.substitution import has_room, is_stable, substitute
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER


def try_doubleton(p: Presolve, row: int) -> bool:
    going, staying = p.rows.first[row], p.rows.following[p.rows.first[row]]
    if p.columns.count[p.columns.owner[going]] > p.columns.count[p.columns.owner[staying]]:
        going, staying = staying, going
    if not is_stable(p, going):
        going, staying = staying, going
    gone, kept = p.columns.owner[going], p.columns.owner[staying]
    one_end = (p.rhs[row] - p.value[going] * p.lower[gone]) / p.value[staying]
    other_end = (p.rhs[row] - p.value[going] * p.upper[gone]) / p.value[staying]
    lower, upper = min(one_end, other_end), max(one_end, other_end)
    if not (can_tighten(p, kept, lower, upper) and has_room(p, going)):
        return False
    log, step = p.log, record(p, DOUBLETON, row, kept, p.value[staying])
    log.index[log.saved], log.value[log.saved] = gone, p.value[going]
    log.saved += 1
    log.sides[step] = tighten(p, kept, lower, upper)
    substitute(p, going)
    return True


def undo_doubleton(log: Log, step: int, answer: Answer) -> None:
    """If the variable that stayed rests on a bound of the one that went, they change places."""
    if is_held_by_step(log, step, answer):
        kept, gone, gone_value = log.column[step], log.index[log.begin[step]], log.value[log.begin[step]]
        move_together = gone_value * log.pivot[step] < 0.0
        change = answer.reduced[kept] / log.pivot[step]
        answer.column_state[gone] = AT_LOWER if (holding_bound(answer, kept) == AT_LOWER) == move_together else AT_UPPER
        answer.reduced[gone] = -gone_value * change
        answer.dual[log.row[step]] += change
        make_basic(answer, kept)
