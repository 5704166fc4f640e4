"""Values and prices of a basis to the last digit, each with a measure of its noise.

One step of iterative refinement, with residuals summed in twice the working precision (Ogita, Rump and Oishi, 2005),
removes the solves' own error. What remains is the rounding of the data. Its effect is measured by solving again with
each equation disturbed at random in proportion to its terms, so no amount is judged by an unrelated large one.
"""

from xlsolver.engine.kernels.memory import Reals
from xlsolver.engine.kernels.simplex.basis import random_share
from xlsolver.engine.kernels.simplex.lu_solves import solve_dense
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.kernels.simplex.tolerances import AMOUNT_NOISE, PRICE_NOISE
from xlsolver.engine.outcome import BASIC

_SPLITTER = 2.0**27 + 1
_PROBES = 2
# The share of a correction that may itself be error, and of the largest correction that may leak into any entry.
_CORRECTION_ERROR = 1e-3
_CORRECTION_LEAK = 1e-10


def add_product(total: float, carry: float, left: float, right: float) -> tuple[float, float]:
    """total + left·right, with what rounding has lost added to `carry`."""
    product = left * right
    left_high = _SPLITTER * left - (_SPLITTER * left - left)
    right_high = _SPLITTER * right - (_SPLITTER * right - right)
    left_low, right_low = left - left_high, right - right_high
    lost = left_low * right_low - (product - left_high * right_high - left_low * right_high - left_high * right_low)
    new_total = total + product
    absorbed = new_total - total
    return new_total, carry + lost + ((total - (new_total - absorbed)) + (product - absorbed))


def refine_values(s: Simplex, value: Reals) -> None:
    """Corrects the basic entries of `value`, and sets `magnitude` to the sum of each row's absolute terms."""
    model, residual, carry, magnitude = s.model, s.dense.value, s.carry, s.magnitude
    for row in range(model.rows):
        residual[row] = carry[row] = magnitude[row] = 0.0
    for j in range(model.size):
        if value[j] != 0.0:
            for entry in range(model.start[j], model.start[j + 1]):
                row = model.row[entry]
                residual[row], carry[row] = add_product(residual[row], carry[row], -value[j], model.value[entry])
                magnitude[row] += abs(value[j] * model.value[entry])
    for row in range(model.rows):
        residual[row] += carry[row]
    leak = _solve_correction(s, False)
    for position in range(model.rows):
        value[s.basic[position]] += residual[position]
        s.amount_noise[s.basic[position]] = _CORRECTION_ERROR * abs(residual[position]) + leak


def probe_values(s: Simplex) -> None:
    for _ in range(_PROBES):
        _probe(s, AMOUNT_NOISE, False)
        for position in range(s.model.rows):
            s.amount_noise[s.basic[position]] += abs(s.dense.value[position])


def refine_prices(s: Simplex) -> None:
    """Computes `dual` and `reduced` from `cost`, and sets noise to zero."""
    model, residual, dual, noise = s.model, s.dense.value, s.dual, s.carry
    for position in range(model.rows):
        residual[position] = s.cost[s.basic[position]]
    solve_dense(s.factor, s.dense, True)
    for row in range(model.rows):
        dual[row] = residual[row]
    for position in range(model.rows):
        j = s.basic[position]
        total, carry, size = s.cost[j], 0.0, abs(s.cost[j])
        for entry in range(model.start[j], model.start[j + 1]):
            total, carry = add_product(total, carry, -dual[model.row[entry]], model.value[entry])
            size += abs(dual[model.row[entry]] * model.value[entry])
        residual[position], s.magnitude[position] = total + carry, size
    leak = _solve_correction(s, True)
    for row in range(model.rows):
        dual[row] += residual[row]
        noise[row] = _CORRECTION_ERROR * abs(residual[row]) + leak + PRICE_NOISE * abs(dual[row])
    for _ in range(_PROBES):
        _probe(s, AMOUNT_NOISE, True)
        for row in range(model.rows):
            noise[row] += abs(residual[row])
    for row in range(model.rows):
        if s.state[model.columns + row] == BASIC:
            dual[row], noise[row] = -s.cost[model.columns + row], 0.0
        elif abs(dual[row]) <= noise[row]:
            dual[row] = 0.0
    _price_columns(s, noise)


def _price_columns(s: Simplex, dual_noise: Reals) -> None:
    model, dual = s.model, s.dual
    for j in range(model.size):
        reduced = noise = 0.0
        if s.state[j] != BASIC:
            reduced, noise = s.cost[j], PRICE_NOISE * abs(s.cost[j])
            for entry in range(model.start[j], model.start[j + 1]):
                reduced -= dual[model.row[entry]] * model.value[entry]
                noise += dual_noise[model.row[entry]] * abs(model.value[entry])
        s.reduced[j], s.price_noise[j] = reduced if abs(reduced) > noise else 0.0, noise


def _solve_correction(s: Simplex, transposed: bool) -> float:
    solve_dense(s.factor, s.dense, transposed)
    largest = 0.0
    for i in range(s.model.rows):
        largest = max(largest, abs(s.dense.value[i]))
    return _CORRECTION_LEAK * largest


def _probe(s: Simplex, share: float, transposed: bool) -> None:
    for i in range(s.model.rows):
        draw = random_share(s) - 0.5
        s.dense.value[i] = share / _PROBES * s.magnitude[i] * (draw + (0.5 if draw > 0.0 else -0.5))
    solve_dense(s.factor, s.dense, transposed)
