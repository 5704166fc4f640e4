"""The dual ratio test, with bound flipping and Harris's tolerance (Koberstein, 2005).

As the dual step grows, reduced costs reach zero one after another. The step can pass such a breakpoint if the variable
flips to its other bound, which uses up some of the leaving variable's violation: the slope. Breakpoints within a
tolerance of each other form a group, and the entering variable has the largest pivot of the last group reached.
"""

import math

from xlsolver.engine.kernels.lanes import LANES, exceeding, lanes_at, spread
from xlsolver.engine.kernels.memory import lowest_bit
from xlsolver.engine.kernels.simplex.state import Breakpoints, Simplex
from xlsolver.engine.kernels.simplex.tolerances import CLEARLY_BETTER
from xlsolver.engine.outcome import AT_ZERO

_GOOD_PIVOT_SHARE = 0.1
_FEW_BREAKPOINTS = 12
_WIDENING = 4.0
# Within a batch, entries are sorted out by arithmetic and not by tests, whose outcome no processor could predict.
_BATCH = 32


def choose_entering(s: Simplex, direction: float, slope: float) -> int:
    """`direction` is 1 if the leaving variable is above its bounds, and -1 if below. -1 if nothing limits the step."""
    s.breakpoints.flips = 0
    for k in range(s.model.free_count):
        j = s.model.free[k]
        if s.state[j] == AT_ZERO:
            s.move[j] = 1.0 if direction * s.pivot_row.value[j] > 0.0 else -1.0
    count = _collect(s, direction, slope) if s.row_is_listed else _collect_unlisted(s, direction, slope)
    if count == 0:
        return -1
    if s.stalled >= s.patience:
        return _by_blands_rule(s.breakpoints, count)
    if count > _FEW_BREAKPOINTS:
        count = _keep_reachable(s, count, slope)
    return _best_of_groups(s.breakpoints, _form_groups(s, count, slope))


def _collect(s: Simplex, direction: float, slope: float) -> int:
    """Gathers the breakpoints that lie before the first one that could never be passed."""
    index, value, move, reduced = s.pivot_row.index, s.pivot_row.value, s.move, s.reduced
    variable, pivots, slacks = s.breakpoints.variable, s.breakpoints.pivot, s.breakpoints.slack
    smallest, count, wall = s.smallest_pivot, 0, 1e300
    for first in range(0, s.pivot_row.count, _BATCH):
        known = count
        for k in range(first, min(first + _BATCH, s.pivot_row.count)):
            j = index[k]
            pivot, slack = direction * move[j] * value[j], move[j] * reduced[j]
            variable[count], pivots[count], slacks[count] = j, pivot, slack
            count += int((pivot > smallest) & (slack <= wall * pivot))
        for k in range(known, count):
            wall = _nearer_wall(s, k, slope, wall)
    return _bring_forward(s.breakpoints, 0, count, wall)


def _collect_unlisted(s: Simplex, direction: float, slope: float) -> int:
    value, move, reduced, points, count, wall = s.pivot_row.value, s.move, s.reduced, s.breakpoints, 0, 1e300
    smallest = spread(s.smallest_pivot)
    for first in range(0, s.model.size, LANES):
        moves = lanes_at(move, first)
        pivots, slacks = spread(direction) * moves * lanes_at(value, first), moves * lanes_at(reduced, first)
        found = exceeding(pivots, smallest) & ~exceeding(slacks, spread(wall) * pivots)
        while found:
            j = points.variable[count] = first + lowest_bit(found)
            points.pivot[count], points.slack[count] = direction * move[j] * value[j], move[j] * reduced[j]
            wall = _nearer_wall(s, count, slope, wall)
            count, found = count + 1, found & (found - 1)
    return _bring_forward(points, 0, count, wall)


def _nearer_wall(s: Simplex, k: int, slope: float, wall: float) -> float:
    j, pivot, slack = s.breakpoints.variable[k], s.breakpoints.pivot[k], s.breakpoints.slack[k]
    if (pivot * (s.upper[j] - s.lower[j]) >= slope) & (slack + s.dual_tolerance < wall * pivot):
        return float((max(slack, -s.dual_tolerance) + s.dual_tolerance) / pivot)
    return wall


def _bring_forward(points: Breakpoints, first: int, count: int, step: float) -> int:
    """Moves the breakpoints up to `step` to the front of those from `first` on, and returns where they end."""
    variable, pivot, slack = points.variable, points.pivot, points.slack
    for k in range(first, count):
        if slack[k] <= step * pivot[k] * CLEARLY_BETTER:
            variable[first], variable[k] = variable[k], variable[first]
            pivot[first], pivot[k] = pivot[k], pivot[first]
            slack[first], slack[k] = slack[k], slack[first]
            first += 1
    return first


def _harris_step(s: Simplex, first: int, count: int) -> float:
    pivot, slack, tolerance, step = s.breakpoints.pivot, s.breakpoints.slack, s.dual_tolerance, math.inf
    for k in range(first, count):
        step = min(step, (max(slack[k], -tolerance) + tolerance) / pivot[k])
    return step


def _slope_used(s: Simplex, first: int, end: int) -> float:
    used = 0.0
    for k in range(first, end):
        j = s.breakpoints.variable[k]
        used += s.breakpoints.pivot[k] * (s.upper[j] - s.lower[j])
    return used


def _keep_reachable(s: Simplex, count: int, slope: float) -> int:
    """Widens the step by factors until the slope is used up, which spares sorting the far breakpoints."""
    kept, step = 0, 0.0
    while slope > 0.0 and kept < count:
        step = _WIDENING * max(step, _harris_step(s, kept, count))
        end = _bring_forward(s.breakpoints, kept, count, step)
        if end == kept:
            return count
        slope -= _slope_used(s, kept, end)
        kept = end
    return kept


def _form_groups(s: Simplex, count: int, slope: float) -> int:
    groups = first = 0
    while slope > 0.0 and first < count:
        end = max(first + 1, _bring_forward(s.breakpoints, first, count, _harris_step(s, first, count)))
        slope -= _slope_used(s, first, end) * CLEARLY_BETTER
        s.breakpoints.group_end[groups] = first = end
        groups += 1
    return groups


def _best_of_groups(points: Breakpoints, groups: int) -> int:
    """Falls back to an earlier group, and a shorter step, rather than take a poor pivot."""
    largest = 0.0
    for k in range(points.group_end[groups - 1]):
        largest = max(largest, points.pivot[k])
    best = 0
    for group in range(groups - 1, -1, -1):
        points.flips = best = points.group_end[group - 1] if group else 0
        for k in range(best + 1, points.group_end[group]):
            if points.pivot[k] > points.pivot[best] * CLEARLY_BETTER:
                best = k
        if points.pivot[best] >= min(_GOOD_PIVOT_SHARE * largest, 1.0):
            break
    return int(points.variable[best])


def _by_blands_rule(points: Breakpoints, count: int) -> int:
    """The first breakpoint, and of tied ones the variable with the lowest number."""
    best, least = -1, math.inf
    for k in range(count):
        ratio = max(points.slack[k], 0.0) / points.pivot[k]
        if ratio < least or (ratio == least and points.variable[k] < best):
            best, least = points.variable[k], ratio
    return best
