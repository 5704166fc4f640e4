"""The primal simplex method, with Devex pricing and Harris's two-pass ratio test (Harris, 1973).

Phase 1 minimises the sum of violations: a basic variable outside its bounds gets a cost of 1 towards them, and may
move only as far as the bound that it violates. There it leaves the basis, and gets its own bounds back.
"""

import math

from xlsolver.engine.kernels.lanes import LANES, exceeding, lanes_at, spread
from xlsolver.engine.kernels.memory import lowest_bit
from xlsolver.engine.kernels.simplex.basis import (
    compute_column,
    compute_values,
    copy_basic_bounds,
    exchange,
    pivot_is_sound,
    place,
    random_share,
    refactorise,
)
from xlsolver.engine.kernels.simplex.pricing import compute_inverse_row, compute_pivot_row, update_reduced_costs
from xlsolver.engine.kernels.simplex.state import (
    MOVED,
    NO_CANDIDATE,
    NO_LIMITER,
    PRIMAL_PHASE_1,
    SINGULAR_BASIS,
    UNSTABLE,
    Simplex,
)
from xlsolver.engine.kernels.simplex.tolerances import CLEARLY_BETTER, PERTURBATION, PRIMAL_FEASIBILITY, STALL_SHARE
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC

_STALLS_BEFORE_PERTURBING = 10
_WEIGHT_DRIFT = 10.0
_MOST_TIE_MOVES = 200
# A move from one huge bound to the opposite one gains nothing.
_MOST_OVERSHOOT = 1.5


def primal_iteration(s: Simplex) -> int:
    entering = s.entering = _choose_entering(s)
    return NO_CANDIDATE if entering < 0 else _enter(s, entering)


def leave_far_bounds(s: Simplex) -> bool:
    """At an optimum, moves inwards the variables that stand at a huge bound for no gain. False if there are none.

    People write 1e15 for "no limit". A plan that uses such a limit in a tie loses all its small amounts to rounding.
    """
    moves = 0
    for j in range(s.model.size):
        size = abs(s.value[j])
        if size > s.model.far and s.reduced[j] == 0.0 and s.move[j] * s.value[j] < 0.0 and moves < _MOST_TIE_MOVES:
            compute_column(s, j)
            distance = min(choose_leaving(s, s.move[j])[1], s.upper[j] - s.lower[j])
            if distance < _MOST_OVERSHOOT * size:
                moves += 1
                if _enter(s, j) != MOVED:
                    refactorise(s)
                    break
                compute_values(s)
    return moves > 0


def _enter(s: Simplex, entering: int) -> int:
    compute_column(s, entering)
    direction, width = s.move[entering], s.upper[entering] - s.lower[entering]
    position, distance = choose_leaving(s, direction)
    if position < 0 or width <= distance:
        if not width < math.inf:
            return NO_LIMITER
        step_values(s, direction * width)
        place(s, entering, AT_UPPER if direction > 0.0 else AT_LOWER)
        s.stalled = 0
        return MOVED
    compute_inverse_row(s, position)
    compute_pivot_row(s, True)
    if not pivot_is_sound(s, position, entering):
        return UNSTABLE
    _update_weights(s, position, entering)
    price_step = s.reduced[entering] / s.column.value[position]
    update_reduced_costs(s, price_step)
    s.reduced[s.basic[position]] = -price_step
    step_values(s, direction * distance)
    state = _settle_leaving(s, position, direction * s.column.value[position] < 0.0)
    if not (exchange(s, position, entering, direction * distance, state) or refactorise(s)):
        return SINGULAR_BASIS
    s.stalled = 0 if distance > STALL_SHARE * s.primal_tolerance else s.stalled + 1
    if s.stalled % _STALLS_BEFORE_PERTURBING == _STALLS_BEFORE_PERTURBING - 1 and s.stalled < s.patience:
        _perturb_bounds(s)
    return MOVED


def _choose_entering(s: Simplex) -> int:
    move, reduced, weight, tolerance = s.move, s.reduced, s.devex, s.dual_tolerance
    for k in range(s.model.free_count):
        j = s.model.free[k]
        if s.state[j] == AT_ZERO:
            move[j] = 1.0 if reduced[j] < 0.0 else -1.0
    s.factor.work_done += s.model.size // 2
    best, merit = -1, 0.0
    for first in range(0, s.model.size, LANES):
        losses = lanes_at(move, first) * lanes_at(reduced, first)
        found = exceeding(spread(-tolerance), losses)
        found &= exceeding(losses * losses, spread(merit) * lanes_at(weight, first))
        while found:
            j, found = first + lowest_bit(found), found & (found - 1)
            if s.stalled >= s.patience:
                return j
            if reduced[j] * reduced[j] > merit * weight[j]:
                best, merit = j, CLEARLY_BETTER * reduced[j] * reduced[j] / weight[j]
    return best


def _room(s: Simplex, position: int, falling: float) -> float:
    if falling > 0.0:
        return float(s.basic_value[position] - s.basic_lower[position])
    return float(s.basic_upper[position] - s.basic_value[position])


def choose_leaving(s: Simplex, direction: float) -> tuple[int, float]:
    """The position that blocks the entering variable, and how far that can move."""
    column, by_bland = s.column, s.stalled >= s.patience
    tolerance, longest = 0.0 if by_bland else s.primal_tolerance, math.inf
    for k in range(column.count):
        position = column.index[k]
        falling = direction * column.value[position]
        if abs(falling) > s.smallest_pivot:
            longest = min(longest, max(_room(s, position, falling) + tolerance, 0.0) / abs(falling))
    best, merit, distance = -1, -math.inf, math.inf
    if longest == math.inf:
        return best, distance
    for k in range(column.count):
        position = column.index[k]
        falling = direction * column.value[position]
        if abs(falling) > s.smallest_pivot and _room(s, position, falling) / abs(falling) <= longest:
            own = -1.0 - s.basic[position] if by_bland else abs(falling)
            if own > (merit if by_bland else merit * CLEARLY_BETTER):
                best, merit, distance = position, own, max(_room(s, position, falling), 0.0) / abs(falling)
    return best, distance


def step_values(s: Simplex, step: float) -> None:
    index, change, value = s.column.index, s.column.value, s.basic_value
    for k in range(s.column.count):
        value[index[k]] -= step * change[index[k]]


def _settle_leaving(s: Simplex, position: int, at_upper: bool) -> int:
    """The leaving variable's state. If it stands a little beyond its bound, the bound moves to it."""
    leaving, value = s.basic[position], s.basic_value[position]
    if s.stage == PRIMAL_PHASE_1 and s.cost[leaving] != 0.0:
        s.reduced[leaving] -= s.cost[leaving]
        s.cost[leaving], s.lower[leaving], s.upper[leaving] = 0.0, s.model.lower[leaving], s.model.upper[leaving]
        at_upper = not at_upper
    if at_upper:
        s.upper[leaving] = max(s.upper[leaving], value)
        return AT_UPPER
    s.lower[leaving] = min(s.lower[leaving], value)
    return AT_LOWER


def reset_devex(s: Simplex) -> None:
    for j in range(s.model.size):
        s.devex[j], s.reference[j] = 1.0, s.state[j] != BASIC


def _update_weights(s: Simplex, position: int, entering: int) -> None:
    """A weight estimates the squared length of an edge, counting only the variables of the reference set."""
    weight = float(s.reference[entering])
    for k in range(s.column.count):
        other = s.column.index[k]
        weight += s.reference[s.basic[other]] * s.column.value[other] * s.column.value[other]
    weight = max(weight, 1.0)
    if s.devex[entering] > _WEIGHT_DRIFT * weight:
        reset_devex(s)
        return
    index, value, devex = s.pivot_row.index, s.pivot_row.value, s.devex
    weight /= s.column.value[position] * s.column.value[position]
    for k in range(s.pivot_row.count):
        j = index[k]
        devex[j] = max(devex[j], weight * value[j] * value[j])
    devex[s.basic[position]] = max(weight, 1.0)


def _perturb_bounds(s: Simplex) -> None:
    """Widens, at random, the bounds at which basic variables stand, so that the next steps have a length."""
    size = PERTURBATION * s.primal_tolerance / PRIMAL_FEASIBILITY
    for position in range(s.model.rows):
        j, value = s.basic[position], s.basic_value[position]
        if s.model.lower[j] < s.model.upper[j]:
            shift = size * (1.0 + abs(value)) * (1.0 + random_share(s))
            if value - s.lower[j] < s.primal_tolerance:
                s.lower[j] -= shift
            if s.upper[j] - value < s.primal_tolerance:
                s.upper[j] += shift
    copy_basic_bounds(s)


def is_primal_feasible(s: Simplex) -> bool:
    for position in range(s.model.rows):
        if min(_room(s, position, 1.0), _room(s, position, -1.0)) < -s.primal_tolerance:
            return False
    return True


def relax_for_phase_1(s: Simplex) -> None:
    for j in range(s.model.size):
        s.cost[j] = 0.0
    for position in range(s.model.rows):
        j = s.basic[position]
        if _room(s, position, 1.0) < -s.primal_tolerance:
            s.cost[j], s.lower[j], s.upper[j] = -1.0, -math.inf, s.lower[j]
        elif _room(s, position, -1.0) < -s.primal_tolerance:
            s.cost[j], s.lower[j], s.upper[j] = 1.0, s.upper[j], math.inf
    copy_basic_bounds(s)
