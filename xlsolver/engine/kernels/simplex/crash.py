"""A starting basis that is triangular, and so surely regular (after Bixby, 1992, and Maros and Mitra, 1998).

The logical variable of an equality can never stay in a basis with room to move, and a free variable never leaves one.
So equalities are handed to structural variables, the free and the sparse first. `reference` marks the candidates.
"""

import math

from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC

_PIVOT_SHARE = 0.5


def choose_first_basis(s: Simplex) -> None:
    """The logical variables, if the dual method can start there without a phase 1; its weights are then exact, too."""
    model, is_dual_feasible = s.model, True
    for j in range(model.size):
        nearer_zero = AT_UPPER if abs(model.upper[j]) < abs(model.lower[j]) else AT_LOWER
        s.state[j] = BASIC if j >= model.columns else nearer_zero
        if model.cost[j] != 0.0 and abs(model.lower[j] if model.cost[j] > 0.0 else model.upper[j]) == math.inf:
            is_dual_feasible = False
    if not is_dual_feasible:
        _crash(s)


def _crash(s: Simplex) -> None:
    """Only variables without a cost are candidates, so that the prices stay as they are."""
    model, count, stack = s.model, s.factor.work.row_count, s.factor.work.stack
    for row in range(model.rows):
        count[row] = 0
    for j in range(model.columns):
        s.reference[j] = model.upper[j] - model.lower[j] == math.inf and model.cost[j] == 0.0
        if s.reference[j]:
            for entry in range(model.start[j], model.start[j + 1]):
                count[model.row[entry]] += 1
    most = 1
    while most < 2 * model.columns:
        waiting = done = 0
        for row in range(model.rows):
            stack[waiting] = row
            waiting += int(0 < count[row] <= most)
        while done < waiting:
            waiting = _hand_over(s, stack[done], most, waiting)
            done += 1
        most *= 2


def _hand_over(s: Simplex, row: int, most: int, waiting: int) -> int:
    """Gives an equality its best candidate and drops the others. Rows left with `most` candidates join the waiting."""
    model, count, logical = s.model, s.factor.work.row_count, s.model.columns + row
    best = _best_candidate(s, row) if count[row] and model.lower[logical] == model.upper[logical] else -1
    if best < 0:
        return waiting
    s.state[best], s.state[logical] = BASIC, AT_LOWER
    for place in range(s.by_row.start[row], s.by_row.start[row + 1]):
        j = s.by_row.column[place]
        if s.reference[j]:
            s.reference[j] = 0
            for entry in range(model.start[j], model.start[j + 1]):
                count[model.row[entry]] -= 1
                if count[model.row[entry]] == most:
                    s.factor.work.stack[waiting] = model.row[entry]
                    waiting += 1
    return waiting


def _best_candidate(s: Simplex, row: int) -> int:
    model, by_row = s.model, s.by_row
    best, least = -1, 3 * model.rows
    for place in range(by_row.start[row], by_row.start[row + 1]):
        j = by_row.column[place]
        if not s.reference[j]:
            continue
        is_free = model.lower[j] == -math.inf and model.upper[j] == math.inf
        penalty = model.start[j + 1] - model.start[j] + (0 if is_free else model.rows)
        if penalty < least:
            largest = 0.0
            for entry in range(model.start[j], model.start[j + 1]):
                largest = max(largest, abs(model.value[entry]))
            if abs(by_row.value[place]) >= _PIVOT_SHARE * largest:
                best, least = j, penalty
    return best
