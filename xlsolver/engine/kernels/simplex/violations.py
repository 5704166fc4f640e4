"""The basic variables that are outside their bounds, of which the dual method chooses one to leave.

A violation's merit is its square over its weight. Where there are thousands, only the best are kept on the list. A
merit changes only where the entering column has an entry, and is looked at there anyway, so no better one is missed.
"""

import math

from xlsolver.engine.kernels.simplex.sparse import clear
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.kernels.simplex.tolerances import CLEARLY_BETTER, PLACEHOLDER

# A list is cut to about the root of the number of rows once it is this many times as long, and longer than _SHORT.
_TOO_LONG, _SHORT = 6, 400


def note_violation(s: Simplex, position: int) -> None:
    violation, value = s.violation, s.basic_value[position]
    excess = max(s.basic_lower[position] - value, value - s.basic_upper[position])
    listed = violation.value[position] != 0.0
    counts = (excess > s.primal_tolerance) & (excess * excess >= s.least_merit * s.weight[position])
    violation.index[violation.count] = position
    violation.count += int(counts & (not listed))
    violation.value[position] = excess * excess if counts else PLACEHOLDER * listed


def list_violations(s: Simplex) -> None:
    clear(s.violation, s.model.rows)
    s.least_merit = 0.0
    for position in range(s.model.rows):
        note_violation(s, position)
    s.factor.work_done += s.model.rows


def count_violations(s: Simplex) -> int:
    count = 0
    for position in range(s.model.rows):
        value = s.basic_value[position]
        count += int(max(s.basic_lower[position] - value, value - s.basic_upper[position]) > s.primal_tolerance)
    return count


def steepest_violator(s: Simplex) -> int:
    """-1 if there is none."""
    while True:
        best = _best_listed(s)
        if best >= 0 or s.least_merit == 0.0:
            break
        list_violations(s)
    if s.violation.count > max(_SHORT, _TOO_LONG * math.sqrt(s.model.rows), 2 * s.column.density * s.model.rows):
        _shorten(s)
    return best


def _best_listed(s: Simplex) -> int:
    """Also drops from the list the positions that no longer belong on it."""
    index, violation, weight = s.violation.index, s.violation.value, s.weight
    best, merit, count = -1, 0.0, 0
    for k in range(s.violation.count):
        position = index[k]
        squared = violation[position] if violation[position] > PLACEHOLDER else 0.0
        index[count], violation[position] = position, squared
        count += int(squared > 0.0)
        if squared > merit * weight[position]:
            best, merit = position, CLEARLY_BETTER * squared / weight[position]
    s.factor.work_done += 2 * s.violation.count
    s.violation.count = count
    return best


def _shorten(s: Simplex) -> None:
    """The second best of a sample is the mark. Of those that tie with it, only the first few stay."""
    index, violation, weight = s.violation.index, s.violation.value, s.weight
    ties, best, mark, count = int(math.sqrt(s.model.rows)), 0.0, 0.0, 0
    for k in range(0, s.violation.count, ties // 2 + 1):
        merit = violation[index[k]] / weight[index[k]]
        best, mark = max(best, merit), max(mark, min(best, merit))
    s.least_merit = mark * CLEARLY_BETTER
    for k in range(s.violation.count):
        position = index[count] = index[k]
        merit = violation[position] / weight[position]
        if merit >= s.least_merit or (merit >= mark and ties > 0):
            ties -= int(merit < s.least_merit)
            count += 1
        else:
            violation[position] = 0.0
    s.violation.count = count


def lowest_violator(s: Simplex) -> int:
    """For Bland's rule."""
    if s.least_merit > 0.0:
        list_violations(s)
    best = -1
    for k in range(s.violation.count):
        position = s.violation.index[k]
        if s.violation.value[position] > PLACEHOLDER and (best < 0 or s.basic[position] < s.basic[best]):
            best = position
    return best
