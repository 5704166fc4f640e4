"""Records the steps, and serves their undos."""

from xlsolver.engine.kernels.presolve.state import NONE, Answer, Lists, Log, Presolve
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC


def record(p: Presolve, rule: int, row: int, column: int, pivot: float) -> int:
    log, step = p.log, p.log.steps
    log.rule[step], log.row[step], log.column[step], log.pivot[step] = rule, row, column, pivot
    log.cost[step] = 0.0 if column == NONE else p.cost[column]
    log.begin[step] = log.begin[step + 1] = log.saved
    log.steps += 1
    return step


def save_line(p: Presolve, lists: Lists, across: Lists, line: int) -> None:
    """Adds the entries of a row or column to the last step."""
    log, entry = p.log, lists.first[line]
    while entry != NONE:
        log.index[log.saved], log.value[log.saved] = across.owner[entry], p.value[entry]
        log.saved += 1
        entry = lists.following[entry]
    log.begin[log.steps] = log.saved


def saved_reduced_cost(log: Log, step: int, answer: Answer) -> float:
    """Of the step's column as it was saved. A row that is not yet restored has the dual 0."""
    reduced: float = answer.cost_weight * log.cost[step]
    for saved in range(log.begin[step], log.begin[step + 1]):
        reduced -= log.value[saved] * answer.dual[log.index[saved]]
    return reduced


def holding_bound(answer: Answer, column: int) -> int:
    """The bound that holds a variable back, or BASIC. Only the reduced cost can tell, for a fixed one."""
    state, reduced = answer.column_state[column], answer.reduced[column]
    if state == BASIC or reduced == 0.0:
        return int(state)
    return AT_LOWER if reduced > 0.0 else AT_UPPER


def make_basic(answer: Answer, column: int) -> None:
    answer.column_state[column], answer.reduced[column] = BASIC, 0.0
