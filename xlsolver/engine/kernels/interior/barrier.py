"""A primal-dual barrier method: Mehrotra's (1992) predictor and corrector, with Gondzio's (1996) further correctors.

Each finite bound has a gap, which is the distance to it once the method has converged, and a price. Gaps and prices
stay positive, and their products are driven to zero together. The caller factorises before `begin` and each step.
"""

import math

from xlsolver.engine.kernels.interior.equations import add_column, column_times, estimate_solution, solve_equations
from xlsolver.engine.kernels.interior.state import Barrier, Factor, Point
from xlsolver.engine.kernels.memory import Ints, Reals, reals

_TO_THE_BOUNDARY = 0.9995
# A corrector aims at products within this factor of their target.
_NEIGHBOURHOOD = 10.0
# Caps the weight of a variable that is far from its bounds, lest its column swamp the others in A·Θ·Aᵀ.
# Where rounding spoils a step all the same, the step is dropped and the cap tightened.
_LEAST_STIFFNESS, _STIFFER, _MOST_STIFFNESS = 1e-12, 30.0, 1e-7
_BEARABLE = 30.0
# A step may leave this share of the rows' residuals, or residuals that are small beside the gap or the amounts.
_SHARE_UNMET, _SHARE_OF_GAP, _FINEST = 0.01, 1e-3, 1e-10
# Slight residuals count for less: to tell which variables end at a bound, the crossover needs a small gap far more.
_SLIGHT, _LEAST_REGARD = 1e-5, 1e-4
# A corrector is tried while a step is shorter than this, and kept if it lengthens it by this factor.
_LONG_STEP, _LONGER = 0.9, 1.01


def lay_out_barrier(b: Barrier, rows: int, border: int, columns: int, bounds: int) -> None:
    b.rows, b.columns, b.bounds, b.stiffness = rows, columns, bounds, _LEAST_STIFFNESS
    for point in (b.point, b.step, b.trial):
        point.x, point.y, point.gap, point.price = reals(b, columns), reals(b, rows), reals(b, bounds), reals(b, bounds)
    b.row_residual, b.gap_residual, b.cost_residual = reals(b, rows), reals(b, bounds), reals(b, columns)
    b.per_gap, b.wanted, b.pull = reals(b, bounds), reals(b, bounds), reals(b, columns)
    b.residual, b.estimate, b.direction = reals(b, rows), reals(b, rows + border), reals(b, rows)
    b.change, b.total, b.correction = reals(b, rows), reals(b, rows), reals(b, rows)


def load_barrier(
    b: Barrier,
    start: Ints,
    row: Ints,
    value: Reals,
    cost: Reals,
    rhs: Reals,
    bounded: Ints,
    side: Reals,
    limit: Reals,
    weight: Reals,
) -> None:
    """It only points at the arrays, which the caller must keep alive."""
    b.start, b.row, b.value, b.cost, b.rhs = start, row, value, cost, rhs
    b.bounded, b.side, b.limit, b.weight = bounded, side, limit, weight


def begin(b: Barrier, f: Factor, near: Reals) -> None:
    """The least-squares plan near `near` and duals, with gaps and prices shifted well away from zero. Θ is 1."""
    point, shares = b.point, b.pull
    for row in range(b.rows):
        b.residual[row] = b.rhs[row]
    for column in range(b.columns):
        add_column(b, column, -near[column], b.residual)
    estimate_solution(b, f, point.y)
    for row in range(b.rows):
        b.residual[row] = 0.0
    for column in range(b.columns):
        point.x[column] = near[column] + column_times(b, column, point.y)
        add_column(b, column, b.cost[column], b.residual)
    estimate_solution(b, f, point.y)
    for k in range(b.bounds):
        shares[b.bounded[k]] += 1.0
    for k in range(b.bounds):
        column = b.bounded[k]
        point.gap[k] = b.side[k] * (point.x[column] - b.limit[k])
        point.price[k] = b.side[k] * (b.cost[column] - column_times(b, column, point.y)) / shares[column]
    gaps, prices = _make_positive(point.gap, b.bounds), _make_positive(point.price, b.bounds)
    product = 0.5 * _product_after(b, b.step, 0.0, 0.0)
    for k in range(b.bounds):
        point.gap[k] += product / max(prices, 1.0)
        point.price[k] += product / max(gaps, 1.0)


def _make_positive(values: Reals, count: int) -> float:
    """Returns their sum."""
    least = total = 0.0
    for k in range(count):
        least = min(least, values[k])
    for k in range(count):
        values[k] += 1.0 - 1.5 * least
        total += values[k]
    return total


def read_point(b: Barrier, x: Reals, y: Reals) -> None:
    for column in range(b.columns):
        x[column] = b.point.x[column]
    for row in range(b.rows):
        y[row] = b.point.y[row]


def assess(b: Barrier) -> float:
    """Finds the residuals and Θ, and returns the point's relative distance from optimality, or NaN."""
    point, objective, bound = b.point, 0.0, 0.0
    for row in range(b.rows):
        b.row_residual[row] = b.rhs[row]
        bound += b.rhs[row] * point.y[row]
    for column in range(b.columns):
        add_column(b, column, -point.x[column], b.row_residual)
        b.cost_residual[column], b.weight[column] = b.cost[column] - column_times(b, column, point.y), 0.0
        objective += b.cost[column] * point.x[column]
    product = 0.0
    for k in range(b.bounds):
        column, price = b.bounded[k], point.price[k]
        b.gap_residual[k], b.per_gap[k] = b.side[k] * (point.x[column] - b.limit[k]) - point.gap[k], 1.0 / point.gap[k]
        b.cost_residual[column] -= b.side[k] * price
        b.weight[column] += price * b.per_gap[k]
        product, bound = product + point.gap[k] * price, bound + b.side[k] * b.limit[k] * price
    b.mean = product / max(b.bounds, 1)
    for column in range(b.columns):
        # A free variable moves as easily as one whose bound is as far away as it is large.
        stiffness = b.weight[column] or b.mean / (1000.0 + 10.0 * point.x[column] * point.x[column])
        b.weight[column] = 1.0 / (stiffness + b.stiffness)
    unmet, sides = _largest(b.row_residual, b.rows), _largest(b.rhs, b.rows)
    primal = max(unmet, _largest(b.gap_residual, b.bounds)) / (1.0 + max(sides, _largest(point.x, b.columns)))
    dual = _largest(b.cost_residual, b.columns) / (1.0 + _largest(b.cost, b.columns))
    gap, mismatch = product / (1.0 + abs(objective)), 0.01 * abs(objective - bound) / (1.0 + abs(objective))
    b.tolerance = max(_SHARE_UNMET * unmet, max(_FINEST, _SHARE_OF_GAP * min(gap, 1.0)) * (1.0 + sides))
    b.bearable = max(_BEARABLE * max(unmet, b.tolerance), min(gap, 1.0) * (1.0 + sides))
    residual = max(primal, dual, mismatch)
    residual *= min(max(residual / _SLIGHT, _LEAST_REGARD), 1.0)
    return max(residual, gap) if abs(objective - bound + product) < math.inf else math.nan


def _largest(values: Reals, count: int) -> float:
    largest = 0.0
    for k in range(count):
        largest = abs(values[k]) if abs(values[k]) > largest else largest
    return largest


def take_step(b: Barrier, f: Factor, correctors: int) -> bool:
    """False if the point has stayed where it was, to try again with other weights."""
    point, step, trial, wanted = b.point, b.step, b.trial, b.wanted
    for k in range(b.bounds):
        wanted[k] = -point.gap[k] * point.price[k]
    primal, dual = _newton(b, f, step)
    shrink = _product_after(b, step, primal, dual) / max(b.mean * b.bounds, 1e-300)
    target = b.mean * shrink * shrink * shrink
    for k in range(b.bounds):
        wanted[k] += target - step.gap[k] * step.price[k]
    primal, dual = _newton(b, f, step)
    for _ in range(correctors):
        if min(primal, dual) > _LONG_STEP:
            break
        _centre(b, step, primal, dual, target, 1.0)
        longer_primal, longer_dual = _newton(b, f, trial)
        if longer_primal + longer_dual < _LONGER * (primal + dual):
            _centre(b, step, primal, dual, target, -1.0)
            break
        step, trial, primal, dual = trial, step, longer_primal, longer_dual
    error = _rows_unmet(b, step)
    if error > b.tolerance:
        error = _refine(b, f, step, error)
        primal, dual = _complete(b, step)
    if primal * error > b.bearable and b.stiffness < _MOST_STIFFNESS:
        b.stiffness *= _STIFFER
        return False
    _move(point.x, step.x, _TO_THE_BOUNDARY * primal, b.columns)
    _move(point.gap, step.gap, _TO_THE_BOUNDARY * primal, b.bounds)
    _move(point.y, step.y, _TO_THE_BOUNDARY * dual, b.rows)
    _move(point.price, step.price, _TO_THE_BOUNDARY * dual, b.bounds)
    return True


def _move(values: Reals, step: Reals, length: float, count: int) -> None:
    for k in range(count):
        values[k] += length * step[k]


def _product_after(b: Barrier, step: Point, primal: float, dual: float) -> float:
    total = 0.0
    for k in range(b.bounds):
        total += (b.point.gap[k] + primal * step.gap[k]) * (b.point.price[k] + dual * step.price[k])
    return total


def _centre(b: Barrier, step: Point, primal: float, dual: float, target: float, times: float) -> None:
    """Adds to `wanted` what would bring the outlying products back, after steps somewhat longer than these."""
    primal, dual = min(1.5 * primal + 0.1, 1.0), min(1.5 * dual + 0.1, 1.0)
    least, most = target / _NEIGHBOURHOOD, target * _NEIGHBOURHOOD
    for k in range(b.bounds):
        product = (b.point.gap[k] + primal * step.gap[k]) * (b.point.price[k] + dual * step.price[k])
        b.wanted[k] += times * max(min(max(product, least), most) - product, -most)


def _newton(b: Barrier, f: Factor, step: Point) -> tuple[float, float]:
    """The step that would clear the residuals and change each product by `wanted`, were the products linear.

    Returns how much of it the gaps allow, and how much the prices.
    """
    price, pull = b.point.price, b.pull
    for column in range(b.columns):
        pull[column] = b.cost_residual[column]
    for k in range(b.bounds):
        pull[b.bounded[k]] -= b.side[k] * (b.wanted[k] - price[k] * b.gap_residual[k]) * b.per_gap[k]
    for row in range(b.rows):
        b.residual[row] = b.row_residual[row]
    for column in range(b.columns):
        add_column(b, column, b.weight[column] * pull[column], b.residual)
    estimate_solution(b, f, step.y)
    for column in range(b.columns):
        step.x[column] = b.weight[column] * (column_times(b, column, step.y) - pull[column])
    return _complete(b, step)


def _rows_unmet(b: Barrier, step: Point) -> float:
    """What the factor's errors leave of the rows' residuals, in `residual`, and the largest."""
    for row in range(b.rows):
        b.residual[row] = b.row_residual[row]
    for column in range(b.columns):
        add_column(b, column, -step.x[column], b.residual)
    return _largest(b.residual, b.rows)


def _refine(b: Barrier, f: Factor, step: Point, error: float) -> float:
    """Mends that, and returns the error that is left."""
    error = solve_equations(b, f, b.correction, error)
    _move(step.y, b.correction, 1.0, b.rows)
    for column in range(b.columns):
        step.x[column] += b.weight[column] * column_times(b, column, b.correction)
    return error


def _complete(b: Barrier, step: Point) -> tuple[float, float]:
    """Finds the changes of the gaps and prices from those of x."""
    price, primal, dual = b.point.price, 1.0, 1.0
    for k in range(b.bounds):
        gap = step.gap[k] = b.side[k] * step.x[b.bounded[k]] + b.gap_residual[k]
        change = step.price[k] = (b.wanted[k] - price[k] * gap) * b.per_gap[k]
        if b.point.gap[k] + primal * gap < 0.0:
            primal = -b.point.gap[k] / gap
        if price[k] + dual * change < 0.0:
            dual = -price[k] / change
    return primal, dual
