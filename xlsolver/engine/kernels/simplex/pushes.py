"""Crossover: from an optimal point inside a face to an optimal basis, in at most one pivot a variable (Megiddo, 1991).

A variable between its bounds has no price, and one with a price is at a bound; every step keeps that so. A nonbasic
variable between its bounds is loose, and has the state AT_ZERO although its value need not be 0.
"""

import math

from xlsolver.engine.kernels.memory import Codes, Ints, Reals
from xlsolver.engine.kernels.simplex.basis import (
    compute_column,
    compute_pivot,
    exchange,
    pivot_is_sound,
    place,
    refactorise,
)
from xlsolver.engine.kernels.simplex.control import take_basis
from xlsolver.engine.kernels.simplex.pricing import compute_inverse_row, compute_pivot_row, update_reduced_costs
from xlsolver.engine.kernels.simplex.primal import choose_leaving, step_values
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.kernels.simplex.tolerances import SINGULAR
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC

SEAT, PUSH_PRICE, PUSH_VALUE = 0, 1, 2

# While the basis is being filled there is a choice of pivots, so only sound ones are taken.
_SEATING_PIVOT = 1e-3
_FIRM_PIVOT = 0.05
_PRICE_PIVOT = 1e-5


def seat_at_once(s: Simplex, states: Codes) -> None:
    """One factorisation seats most of the variables that `states` calls basic, and leaves out any doubtful one."""
    s.factor.least_pivot = _FIRM_PIVOT
    take_basis(s, states)
    s.factor.least_pivot = SINGULAR


def take_interior_point(s: Simplex, values: Reals, prices: Reals) -> None:
    """Both are in the user's units and sense."""
    model = s.model
    for j in range(model.size):
        value = min(max(values[j] / model.unit[j], s.lower[j]), s.upper[j])
        s.reduced[j] = prices[j] * model.unit[j] / model.objective_unit
        if s.state[j] != BASIC:
            place(s, j, AT_UPPER if value == s.upper[j] else AT_LOWER)
            if value != s.value[j]:
                s.state[j] = AT_ZERO
        s.value[j] = value
    for position in range(model.rows):
        s.basic_value[position] = s.value[s.basic[position]]


def push(s: Simplex, phase: int, variables: Ints, count: int) -> bool:
    """False if the factors have failed. The simplex method can still go on from the basis as it stands."""
    for k in range(count):
        j, sound = int(variables[k]), True
        if phase == PUSH_PRICE:
            if s.state[j] == BASIC and s.reduced[j] != 0.0:
                sound = _push_price(s, j)
        elif s.state[j] == AT_ZERO:
            compute_column(s, j)
            sound = _seat(s, j) if phase == SEAT else _push_value(s, j)
        if not sound:
            return False
    return True


def _pivot(s: Simplex, position: int, entering: int, step: float) -> bool:
    """The leaving variable goes to its nearer bound. The column and the row of B⁻¹ have been computed."""
    value = s.basic_value[position]
    side = AT_UPPER if s.basic_upper[position] - value < value - s.basic_lower[position] else AT_LOWER
    return exchange(s, position, entering, step, side) or refactorise(s)


def _seat(s: Simplex, loose: int) -> bool:
    """Swaps a loose variable for a basic one that is at a bound, which moves nothing."""
    best, best_size, largest = -1, 0.0, 0.0
    for k in range(s.column.count):
        position = s.column.index[k]
        size, value = abs(s.column.value[position]), s.basic_value[position]
        largest = max(largest, size)
        if size > best_size and (value == s.basic_lower[position] or value == s.basic_upper[position]):
            best, best_size = position, size
    if best_size < _SEATING_PIVOT * max(1.0, _SEATING_PIVOT * largest):
        return True
    compute_inverse_row(s, best)
    return _pivot(s, best, loose, 0.0)


def _push_price(s: Simplex, basic: int) -> bool:
    """Moves the duals until this variable's price is gone, or another's is, which then takes its place."""
    position = _position_of(s, basic)
    compute_inverse_row(s, position)
    compute_pivot_row(s, True)
    entering, step = _first_price_to_vanish(s, s.reduced[basic])
    if entering >= 0:
        compute_pivot(s, entering, position)
        if not pivot_is_sound(s, position, entering):
            return refactorise(s)
    update_reduced_costs(s, step)
    s.reduced[basic] -= step
    return entering < 0 or _pivot(s, position, entering, 0.0)


def _position_of(s: Simplex, basic: int) -> int:
    """Each factorisation moves the variables, so the list of their positions is made again when it is found wrong."""
    position = int(s.position[basic])
    if not (0 <= position < s.model.rows and s.basic[position] == basic):
        for position in range(s.model.rows):
            s.position[s.basic[position]] = position
    return int(s.position[basic])


def _first_price_to_vanish(s: Simplex, whole_step: float) -> tuple[int, float]:
    """Harris's ratio test: the largest pivot among those that block within the tolerance. -1 if none blocks."""
    row, direction, longest = s.pivot_row, math.copysign(1.0, whole_step), abs(whole_step)
    for k in range(row.count):
        rate, room = _rate_and_room(s, row.index[k], direction)
        if rate > _PRICE_PIVOT:
            longest = min(longest, (room + s.dual_tolerance) / rate)
    best, best_rate, step = -1, _PRICE_PIVOT, whole_step
    if longest < abs(whole_step):
        for k in range(row.count):
            rate, room = _rate_and_room(s, row.index[k], direction)
            if rate > best_rate and room <= longest * rate:
                best, best_rate, step = row.index[k], rate, direction * room / rate
    return best, step


def _rate_and_room(s: Simplex, j: int, direction: float) -> tuple[float, float]:
    """How fast a nonbasic variable's price falls towards 0, and how far it has to go."""
    if s.state[j] == AT_ZERO:
        return abs(s.pivot_row.value[j]), 0.0
    return direction * s.move[j] * s.pivot_row.value[j], max(s.move[j] * s.reduced[j], 0.0)


def _push_value(s: Simplex, loose: int) -> bool:
    """Moves a loose variable until it reaches its nearer bound, or a basic one does, whose place it then takes."""
    value = s.value[loose]
    place(s, loose, AT_UPPER if s.upper[loose] - value < value - s.lower[loose] else AT_LOWER)
    whole_step = s.value[loose] - value
    direction = math.copysign(1.0, whole_step)
    position, distance = choose_leaving(s, direction)
    step_values(s, direction * min(distance, abs(whole_step)))
    if distance >= abs(whole_step):
        return True
    compute_inverse_row(s, position)
    return _pivot(s, position, loose, direction * distance - whole_step)
