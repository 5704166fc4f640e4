"""Reads the result of a solve, in the user's units and sense."""

from xlsolver.engine.kernels.memory import Codes, Ints, Reals
from xlsolver.engine.kernels.simplex.lu_solves import solve_dense
from xlsolver.engine.kernels.simplex.refinement import add_product
from xlsolver.engine.kernels.simplex.state import INFEASIBLE, Simplex
from xlsolver.engine.kernels.simplex.tolerances import AMOUNT_NOISE
from xlsolver.engine.outcome import AT_LOWER, AT_UPPER, BASIC

_CANCELLED = 1e-4
_ROUNDING = 2.0**-52


def read_solution(s: Simplex, constant: float, values: Reals, prices: Reals) -> float:
    """Fills in the variables and then the rows, and returns the objective. Adding 0.0 turns -0 into 0."""
    model = s.model
    for j in range(model.size):
        values[j] = s.value[j] * model.unit[j] + 0.0
        prices[j] = s.reduced[j] * (model.objective_unit / model.unit[j]) + 0.0
    total, terms = _weighted_sum(s, model.cost, constant / model.objective_unit)
    if abs(total) < _CANCELLED * terms:
        # The reduced costs give the same total, and leave out whatever is merely tied.
        by_prices, fewer_terms = _weighted_sum(s, s.reduced, constant / model.objective_unit)
        if fewer_terms < _CANCELLED * terms and abs(by_prices - total) < AMOUNT_NOISE * terms:
            total, terms = by_prices, fewer_terms
    return total * model.objective_unit if abs(total) > _ROUNDING * terms else 0.0


def _weighted_sum(s: Simplex, weights: Reals, constant: float) -> tuple[float, float]:
    total, carry, terms = constant, 0.0, 0.0
    for j in range(s.model.size):
        if weights[j] != 0.0:
            total, carry = add_product(total, carry, weights[j], s.value[j])
            terms += abs(weights[j] * s.value[j])
    return total + carry, terms


def read_basis(s: Simplex, states: Codes) -> None:
    """A fixed variable is said to be at the bound that holds it back."""
    for j in range(s.model.size):
        states[j] = s.state[j]
        if s.state[j] != BASIC and s.model.lower[j] == s.model.upper[j]:
            states[j] = AT_UPPER if s.reduced[j] < 0.0 else AT_LOWER


def read_ray(s: Simplex, ray: Reals) -> None:
    """Row weights if the model is infeasible, and otherwise a direction. The largest entry is 1 or -1."""
    model, largest = s.model, 0.0
    count = model.rows if s.stage == INFEASIBLE else model.columns
    for i in range(count):
        ray[i] = s.dual[i] / model.unit[model.columns + i] if s.stage == INFEASIBLE else s.ray[i] * model.unit[i]
        largest = max(largest, abs(ray[i]))
    for i in range(count):
        ray[i] = ray[i] / largest + 0.0


def read_basic(s: Simplex, basic: Ints) -> None:
    for position in range(s.model.rows):
        basic[position] = s.basic[position]


def read_factor(s: Simplex) -> tuple[bool, bool]:
    """Whether the factors had room, and whether the states made a basis as they were given."""
    return not s.factor.full, s.was_basis


def solve_unscaled(s: Simplex, vector: Reals, transposed: bool) -> None:
    """Solves with the basis, in place."""
    model, value = s.model, s.dense.value
    for i in range(model.rows):
        value[i] = vector[i] * model.scale[s.basic[i]] if transposed else vector[i] / model.scale[model.columns + i]
    solve_dense(s.factor, s.dense, transposed)
    for i in range(model.rows):
        vector[i] = value[i] / model.scale[model.columns + i] if transposed else value[i] * model.scale[s.basic[i]]
