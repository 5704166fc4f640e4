"""A starting basis that is triangular, and so surely regular (after Bixby, 1992, and Maros and Mitra, 1998).

The logical variable of an equality can never stay in a basis with room to move, and a free variable never leaves one.
So equalities are handed to structural variables, the least bounded first.
"""

import math

from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC

_PIVOT_SHARE = 0.5


def slack_basis(s: Simplex) -> None:
    model = s.model
    for j in range(model.size):
        nearer_zero = AT_UPPER if abs(model.upper[j]) < abs(model.lower[j]) else AT_LOWER
        s.state[j] = BASIC if j >= model.columns else nearer_zero


def crash(s: Simplex, mode: int) -> None:
    """Takes the equality with the fewest candidates, gives it the best one, and drops the row's other candidates."""
    model, by_row = s.model, s.by_row
    candidate, count, stack = s.reference, s.factor.work.row_count, s.factor.work.stack
    for row in range(model.rows):
        count[row] = 0
    for j in range(model.columns):
        candidate[j] = model.upper[j] - model.lower[j] == math.inf and (model.cost[j] == 0.0 or mode & 2 != 0)
        if candidate[j]:
            for entry in range(model.start[j], model.start[j + 1]):
                count[model.row[entry]] += 1
    most = 1
    while most < 2 * model.columns:
        waiting = 0
        for row in range(model.rows):
            if 0 < count[row] <= most and model.lower[model.columns + row] == model.upper[model.columns + row]:
                stack[waiting] = row
                waiting += 1
        done = 0
        while done < waiting:
            row = stack[done]
            done += 1
            best = _best_candidate(s, row) if count[row] else -1
            if best < 0:
                continue
            s.state[best], s.state[model.columns + row] = BASIC, AT_LOWER
            for place in range(by_row.start[row], by_row.start[row + 1]):
                j = by_row.column[place]
                if candidate[j]:
                    candidate[j] = 0
                    for entry in range(model.start[j], model.start[j + 1]):
                        other = model.row[entry]
                        count[other] -= 1
                        logical = model.columns + other
                        if count[other] == most and model.lower[logical] == model.upper[logical]:
                            stack[waiting] = other
                            waiting += 1
        most *= 2


def _best_candidate(s: Simplex, row: int) -> int:
    model, by_row = s.model, s.by_row
    best, least = -1, math.inf
    for place in range(by_row.start[row], by_row.start[row + 1]):
        j = by_row.column[place]
        if not s.reference[j]:
            continue
        is_free = model.lower[j] == -math.inf and model.upper[j] == math.inf
        penalty = (model.start[j + 1] - model.start[j]) * (1e-3 if is_free else 1.0) * (1.0 + abs(model.cost[j]))
        if penalty < least:
            largest = 0.0
            for entry in range(model.start[j], model.start[j + 1]):
                largest = max(largest, abs(model.value[entry]))
            if abs(by_row.value[place]) >= _PIVOT_SHARE * largest:
                best, least = j, penalty
    return best
