"""Judges a basis that looks optimal against the true bounds and costs, with no tolerance but each value's own noise."""

import math

from xlsolver.engine.kernels.simplex.basis import compute_values, is_improving, restore_model
from xlsolver.engine.kernels.simplex.lu_solves import solve
from xlsolver.engine.kernels.simplex.pricing import compute_inverse_row
from xlsolver.engine.kernels.simplex.refinement import probe_values, refine_prices, refine_values
from xlsolver.engine.kernels.simplex.sparse import add, clear
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.kernels.simplex.tolerances import ROW_SHARE, TIGHTEST_FEASIBILITY

# After this many reviews, each further one is more lenient, so that an ill-conditioned model comes to an end.
_STRICT_REVIEWS = 4
_LENIENCY = 10.0
_TIGHTENING = 0.01
_MOST_REPAIRS = 200
_REPAIR_SWEEPS = 4
# A value further from its bounds and from zero than this share of the largest row cannot be noise.
_SUSPECT_SHARE = 1e-9


def review(s: Simplex) -> tuple[bool, bool]:
    """Whether the basis is primal and dual feasible. If not, the tolerances tighten until the iterations see why."""
    s.reviews += 1
    leniency = 1.0
    for _ in range(_STRICT_REVIEWS, s.reviews):
        leniency *= _LENIENCY
    restore_model(s)
    wrong_price = 0.0 if s.prices_are_final else _worst_price(s, leniency)
    violation = _worst_violation(s, leniency)
    if violation > 0.0:
        s.primal_tolerance = max(min(s.primal_tolerance, _TIGHTENING * violation), TIGHTEST_FEASIBILITY)
    if wrong_price > 0.0:
        s.dual_tolerance = max(min(s.dual_tolerance, _TIGHTENING * wrong_price), TIGHTEST_FEASIBILITY)
    return violation == 0.0, wrong_price == 0.0


def _worst_violation(s: Simplex, leniency: float) -> float:
    """A bound that is broken only by noise is moved out of the way of further iterations."""
    compute_values(s)
    for position in range(s.model.rows):
        s.value[s.basic[position]] = s.basic_value[position]
    refine_values(s, s.value)
    if _any_suspect(s):
        probe_values(s)
    worst = 0.0
    for position in range(s.model.rows):
        j = s.basic[position]
        value = s.basic_value[position] = s.value[j]
        violation = max(s.lower[j] - value, value - s.upper[j])
        if violation > leniency * s.amount_noise[j] + s.excused_amount[j]:
            worst = max(worst, violation)
        elif violation > 0.0:
            widen_to_value(s, position)
    return worst


def widen_to_value(s: Simplex, position: int) -> None:
    j, value = s.basic[position], s.basic_value[position]
    s.basic_lower[position] = s.lower[j] = min(s.lower[j], value)
    s.basic_upper[position] = s.upper[j] = max(s.upper[j], value)


def _nearest_landmark(s: Simplex, j: int) -> float:
    """The bound, or zero, that is nearest to the variable's value."""
    lower, value, upper = s.model.lower[j], s.value[j], s.model.upper[j]
    bound = lower if value - lower <= upper - value else upper
    return 0.0 if lower < 0.0 < upper and abs(value) < abs(value - bound) else bound


def _any_suspect(s: Simplex) -> bool:
    largest, nearest = 0.0, math.inf
    for position in range(s.model.rows):
        j = s.basic[position]
        distance = abs(s.value[j] - _nearest_landmark(s, j))
        largest, nearest = max(largest, s.magnitude[position]), min(nearest, distance if distance > 0.0 else math.inf)
    return nearest < _SUSPECT_SHARE * largest


def _worst_price(s: Simplex, leniency: float) -> float:
    refine_prices(s)
    worst = 0.0
    for j in range(s.model.size):
        if is_improving(s, j, leniency * s.price_noise[j] + s.excused_price[j]):
            worst = max(worst, abs(s.reduced[j]))
        elif is_improving(s, j, 0.0):
            s.cost[j] -= s.reduced[j]
            s.reduced[j] = 0.0
    return worst


def _is_astray(s: Simplex, j: int) -> bool:
    """Whether a basic variable is off a bound, or zero, by noise alone, or is beyond a bound."""
    distance = abs(s.value[j] - _nearest_landmark(s, j))
    return 0.0 < distance <= s.amount_noise[j] or not s.model.lower[j] <= s.value[j] <= s.model.upper[j]


def remove_noise(s: Simplex) -> None:
    """Sets the values that are astray to what they should be."""
    repairs = 0
    for _ in range(_REPAIR_SWEEPS):
        for position in range(s.model.rows):
            j = s.basic[position]
            if repairs < _MOST_REPAIRS and _is_astray(s, j) and _would_break_a_row(s, j):
                _blame_largest_row(s, position)
                repairs += 1
        if not repairs:
            break
    for position in range(s.model.rows):
        j = s.basic[position]
        if _is_astray(s, j):
            s.value[j] = _nearest_landmark(s, j)


def _would_break_a_row(s: Simplex, j: int) -> bool:
    model, distance = s.model, abs(s.value[j] - _nearest_landmark(s, j))
    for entry in range(model.start[j], model.start[j + 1]):
        if distance * abs(model.value[entry]) > 0.1 * ROW_SHARE * max(s.magnitude[model.row[entry]], 0.1):
            return True
    return False


def _blame_largest_row(s: Simplex, position: int) -> None:
    """Noise from a large row can reach a small one. This moves the whole plan so that only the large row is off."""
    compute_inverse_row(s, position)
    inverse_row, j = s.inverse_row, s.basic[position]
    source, influence = -1, 0.0
    for k in range(inverse_row.count):
        row = inverse_row.index[k]
        if abs(inverse_row.value[row]) * s.magnitude[row] > influence:
            source, influence = row, abs(inverse_row.value[row]) * s.magnitude[row]
    if source < 0:
        return
    clear(s.column, s.model.rows)
    add(s.column, source, 1.0)
    solve(s.factor, s.column, False)
    step = (_nearest_landmark(s, j) - s.value[j]) / inverse_row.value[source]
    for k in range(s.column.count):
        s.value[s.basic[s.column.index[k]]] += step * s.column.value[s.column.index[k]]
