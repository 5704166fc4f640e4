"""What both simplex methods do to a basis: set it up, compute its values and prices, and exchange a variable."""

import math

from xlsolver.engine.kernels.simplex.lu import factorise, update
from xlsolver.engine.kernels.simplex.lu_solves import solve, solve_dense, solve_for_pivot
from xlsolver.engine.kernels.simplex.pricing import set_priced
from xlsolver.engine.kernels.simplex.sparse import add, add_column, clear
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.kernels.simplex.tolerances import FRESH_DISAGREEMENT, PIVOT_DISAGREEMENT
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, AT_ZERO, BASIC


def random_share(s: Simplex) -> float:
    """Between 0 and 1, from a fixed sequence (Park and Miller), so that every run takes the same path."""
    s.seed = s.seed * 48271 % 2147483647
    return s.seed / 2147483647


def place(s: Simplex, variable: int, wanted: int) -> None:
    """Puts a nonbasic variable at the wanted bound, or at one that it has."""
    lower, upper = s.lower[variable], s.upper[variable]
    if upper < math.inf and (wanted == AT_UPPER or lower == -math.inf):
        state, value, move = AT_UPPER, upper, -1.0
    elif lower > -math.inf:
        state, value, move = AT_LOWER, lower, 1.0
    else:
        state, value, move = AT_ZERO, 0.0, 1.0
    fixed = lower == upper or s.model.lower[variable] == s.model.upper[variable]
    s.state[variable], s.value[variable], s.move[variable] = state, value, 0.0 if fixed else move


def is_improving(s: Simplex, variable: int, tolerance: float) -> bool:
    """Whether the objective would fall if this variable left its place."""
    if s.state[variable] == AT_ZERO:
        return bool(abs(s.reduced[variable]) > tolerance)
    return bool(s.move[variable] * s.reduced[variable] < -tolerance)


def restore_model(s: Simplex) -> None:
    """Undoes all changes to the bounds and costs."""
    model = s.model
    for j in range(model.size):
        s.lower[j], s.upper[j], s.cost[j] = model.lower[j], model.upper[j], model.cost[j]
        if s.state[j] != BASIC:
            place(s, j, s.state[j])
    s.perturbed = False


def adopt_states(s: Simplex) -> None:
    """Makes a basis of `state`, whatever it holds, with the steepest-edge weights in `weight_of`."""
    s.basic_count = 0
    for j in range(s.model.size):
        if s.state[j] == BASIC:
            s.basic[s.basic_count], s.move[j] = j, 0.0
            s.basic_count += 1
        set_priced(s, j, s.state[j] != BASIC and s.model.lower[j] < s.model.upper[j])
    restore_model(s)
    s.was_basis = _factorise_and_mend(s)


def refactorise(s: Simplex) -> bool:
    """False if the basis had become singular and was mended, which leaves the values and prices out of date."""
    for position in range(s.model.rows):
        variable = s.basic[position]
        s.value[variable], s.weight_of[variable] = s.basic_value[position], s.weight[position]
    return _factorise_and_mend(s)


def _factorise_and_mend(s: Simplex) -> bool:
    was_basis = factorise(s.factor, s.model, s.basic, s.basic_count)
    if s.factor.full:
        return False
    if not was_basis:
        work = s.factor.work
        for slot in range(work.slots):
            if work.pivot_row[slot] < 0:
                _make_nonbasic(s, work.variable[slot], AT_LOWER)
        for position in range(s.model.rows):
            variable = s.basic[position]
            s.state[variable], s.move[variable], s.weight_of[variable] = BASIC, 0.0, 1.0
        s.basic_count = s.model.rows
    for position in range(s.model.rows):
        variable = s.basic[position]
        s.basic_value[position], s.weight[position] = s.value[variable], s.weight_of[variable]
    copy_basic_bounds(s)
    return was_basis


def _make_nonbasic(s: Simplex, variable: int, state: int) -> None:
    place(s, variable, state)
    set_priced(s, variable, s.model.lower[variable] < s.model.upper[variable])


def copy_basic_bounds(s: Simplex) -> None:
    for position in range(s.model.rows):
        s.basic_lower[position], s.basic_upper[position] = s.lower[s.basic[position]], s.upper[s.basic[position]]


def compute_values(s: Simplex) -> None:
    model, total = s.model, s.dense.value
    for row in range(model.rows):
        total[row] = 0.0
    for j in range(model.size):
        value = s.value[j]
        if value != 0.0 and s.state[j] != BASIC:
            for entry in range(model.start[j], model.start[j + 1]):
                total[model.row[entry]] -= value * model.value[entry]
    solve_dense(s.factor, s.dense, False)
    for position in range(model.rows):
        s.basic_value[position] = total[position]
    copy_basic_bounds(s)


def compute_prices(s: Simplex) -> None:
    model, dual = s.model, s.dense.value
    for position in range(model.rows):
        dual[position] = s.cost[s.basic[position]]
    solve_dense(s.factor, s.dense, True)
    for j in range(model.size):
        reduced = 0.0
        if s.state[j] != BASIC:
            reduced = s.cost[j]
            for entry in range(model.start[j], model.start[j + 1]):
                reduced -= dual[model.row[entry]] * model.value[entry]
        s.reduced[j] = reduced


def compute_column(s: Simplex, variable: int) -> None:
    clear(s.column, s.model.rows)
    add_column(s.column, s.model, variable, 1.0)
    solve(s.factor, s.column, True)


def compute_pivot(s: Simplex, variable: int, position: int) -> None:
    """All of the column that an exchange needs if no value moves. The row of B⁻¹ has been computed."""
    clear(s.column, s.model.rows)
    add_column(s.column, s.model, variable, 1.0)
    pivot = solve_for_pivot(s.factor, s.column)
    clear(s.column, s.model.rows)
    add(s.column, position, pivot)


def pivot_is_sound(s: Simplex, position: int, entering: int) -> bool:
    by_column, by_row = s.column.value[position], s.pivot_row.value[entering]
    return bool(
        abs(by_column - by_row) < (PIVOT_DISAGREEMENT if s.factor.updates else FRESH_DISAGREEMENT) * abs(by_column)
    )


def exchange(s: Simplex, position: int, entering: int, step: float, leaving_state: int) -> bool:
    """The entering variable moves by `step` and takes the position. False if the basis must now be factorised."""
    leaving = s.basic[position]
    s.basic[position], s.basic_value[position] = entering, s.value[entering] + step
    s.basic_lower[position], s.basic_upper[position] = s.lower[entering], s.upper[entering]
    s.state[entering], s.move[entering], s.reduced[entering] = BASIC, 0.0, 0.0
    set_priced(s, entering, False)
    _make_nonbasic(s, leaving, leaving_state)
    return update(s.factor, position, s.column.value[position])
