"""The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb, 1992).

It keeps every reduced cost of the right sign, and removes one violation of a bound in each iteration.
"""

import math

from xlsolver.engine.kernels.simplex.basis import (
    compute_column,
    exchange,
    is_improving,
    pivot_is_sound,
    place,
    random_share,
    refactorise,
)
from xlsolver.engine.kernels.simplex.dual_ratio import choose_entering
from xlsolver.engine.kernels.simplex.lu_solves import solve
from xlsolver.engine.kernels.simplex.pricing import compute_inverse_row, compute_pivot_row, update_reduced_costs
from xlsolver.engine.kernels.simplex.sparse import add_column, clear
from xlsolver.engine.kernels.simplex.state import (
    MOVED,
    NO_CANDIDATE,
    NO_LIMITER,
    SINGULAR_BASIS,
    UNSTABLE,
    Simplex,
    Vector,
)
from xlsolver.engine.kernels.simplex.tolerances import (
    DUAL_FEASIBILITY,
    PERTURBATION,
    STALL_SHARE,
)
from xlsolver.engine.kernels.simplex.violations import (
    list_violations,
    lowest_violator,
    note_violation,
    steepest_violator,
)
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC

_LEAST_WEIGHT = 1e-4
_UNDERESTIMATE = 0.25
# After a crash every weight may be far too low, and to put them all right takes a solve for each row. That pays
# only in a small model, so one choice is overturned a few times, or until its solves have covered this many rows.
_FEW_OVERTURNED, _ROWS_FOR_OVERTURNING = 30, 500_000
_STALLS_BEFORE_PERTURBING = 3
_FREE_BOX = 1000.0


def dual_iteration(s: Simplex) -> int:
    position = s.leaving_position = _choose_leaving(s)
    if position < 0:
        return NO_CANDIDATE
    above = s.basic_value[position] > s.basic_upper[position]
    target = s.basic_upper[position] if above else s.basic_lower[position]
    compute_pivot_row(s, False)
    entering = choose_entering(s, 1.0 if above else -1.0, abs(s.basic_value[position] - target))
    if entering < 0:
        return NO_LIMITER
    compute_column(s, entering)
    if not pivot_is_sound(s, position, entering):
        return UNSTABLE
    _step_prices(s, position, entering)
    if s.breakpoints.flips:
        _flip_bounds(s)
    _update_weights(s, position)
    step = (s.basic_value[position] - target) / s.column.value[position]
    _step_values(s, s.column, step)
    if exchange(s, position, entering, step, AT_UPPER if above else AT_LOWER):
        note_violation(s, position)
    elif refactorise(s):
        list_violations(s)
    else:
        return SINGULAR_BASIS
    if s.stalled >= _STALLS_BEFORE_PERTURBING and not s.perturbed:
        perturb_costs(s)
    return MOVED


def _choose_leaving(s: Simplex) -> int:
    """Leaves the chosen row of B⁻¹ in `inverse_row`. That gives its true weight, which may overturn the choice."""
    chances = max(_FEW_OVERTURNED, _ROWS_FOR_OVERTURNING // (s.model.rows + 1))
    while True:
        position = lowest_violator(s) if s.stalled >= s.patience else steepest_violator(s)
        if position < 0:
            return position
        estimate, s.weight[position] = s.weight[position], _true_weight(s, position)
        if not estimate < _UNDERESTIMATE * s.weight[position] or chances == 0:
            return position
        chances -= 1


def _true_weight(s: Simplex, position: int) -> float:
    compute_inverse_row(s, position)
    weight = 0.0
    for k in range(s.inverse_row.count):
        entry = s.inverse_row.value[s.inverse_row.index[k]]
        weight += entry * entry
    return max(weight, _LEAST_WEIGHT)


def _step_values(s: Simplex, change: Vector, step: float) -> None:
    for k in range(change.count):
        position = change.index[k]
        s.basic_value[position] -= step * change.value[position]
        note_violation(s, position)


def _step_prices(s: Simplex, position: int, entering: int) -> None:
    """An entering reduced cost of the wrong sign would step backwards, so its cost is shifted to make it zero."""
    slack = s.move[entering] * s.reduced[entering]
    s.stalled = 0 if slack > STALL_SHARE * s.dual_tolerance else s.stalled + 1
    step = 0.0
    if slack > 0.0:
        step = s.reduced[entering] / s.pivot_row.value[entering]
        update_reduced_costs(s, step)
    else:
        s.cost[entering] -= s.reduced[entering]
    s.reduced[s.basic[position]] = -step


def _flip_bounds(s: Simplex) -> None:
    clear(s.flipped, s.model.rows)
    for k in range(s.breakpoints.flips):
        j = s.breakpoints.variable[k]
        add_column(s.flipped, s.model, j, s.move[j] * (s.upper[j] - s.lower[j]))
        place(s, j, AT_UPPER if s.state[j] == AT_LOWER else AT_LOWER)
    solve(s.factor, s.flipped, False)
    _step_values(s, s.flipped, 1.0)


def _update_weights(s: Simplex, position: int) -> None:
    edge, column, weight = s.edge, s.column, s.weight
    clear(edge, s.model.rows)
    for k in range(s.inverse_row.count):
        row = s.inverse_row.index[k]
        edge.index[k], edge.value[row] = row, s.inverse_row.value[row]
    edge.count = s.inverse_row.count
    solve(s.factor, edge, False)
    pivot = column.value[position]
    new_weight, cross = weight[position] / (pivot * pivot), -2.0 / pivot
    for k in range(column.count):
        other = column.index[k]
        entry = column.value[other]
        weight[other] = max(_LEAST_WEIGHT, weight[other] + entry * (new_weight * entry + cross * edge.value[other]))
    weight[position] = max(_LEAST_WEIGHT, new_weight)


def perturb_costs(s: Simplex) -> None:
    """Moves each reduced cost a little further from zero, at random, which separates tied breakpoints."""
    size = PERTURBATION * s.dual_tolerance / DUAL_FEASIBILITY
    for j in range(s.model.size):
        if s.state[j] != BASIC and s.state[j] != AT_ZERO:
            shift = s.move[j] * size * (1.0 + abs(s.cost[j])) * (1.0 + random_share(s))
            s.cost[j] += shift
            s.reduced[j] += shift
    s.perturbed = True


def needs_phase_1(s: Simplex) -> bool:
    for j in range(s.model.size):
        if s.upper[j] - s.lower[j] == math.inf and is_improving(s, j, s.dual_tolerance):
            return True
    return False


def make_dual_feasible(s: Simplex) -> None:
    """Mends each reduced cost of the wrong sign: by a flip if there is another bound, or else by shifting the cost."""
    for j in range(s.model.size):
        if not is_improving(s, j, s.dual_tolerance):
            continue
        if s.upper[j] - s.lower[j] < math.inf:
            place(s, j, AT_UPPER if s.reduced[j] < 0.0 else AT_LOWER)
        else:
            wanted = 0.0 if s.state[j] == AT_ZERO else s.move[j] * s.dual_tolerance * (1.0 + random_share(s))
            s.cost[j] += wanted - s.reduced[j]
            s.reduced[j] = wanted


def box_for_phase_1(s: Simplex) -> None:
    """With these bounds every basis can be made dual feasible, and the optimum has the least dual infeasibility."""
    for j in range(s.model.size):
        no_lower, no_upper = s.model.lower[j] == -math.inf, s.model.upper[j] == math.inf
        width = _FREE_BOX if no_lower and no_upper else 1.0
        s.lower[j], s.upper[j] = -width if no_lower else 0.0, width if no_upper else 0.0
        if s.state[j] != BASIC:
            place(s, j, AT_LOWER if no_upper else AT_UPPER)


def unbox_after_phase_1(s: Simplex) -> None:
    for j in range(s.model.size):
        s.lower[j], s.upper[j] = s.model.lower[j], s.model.upper[j]
        if s.state[j] != BASIC:
            place(s, j, AT_LOWER)
