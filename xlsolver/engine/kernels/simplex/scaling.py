"""Loads a program, scaled by powers of two, which round nothing.

Rows and columns are balanced by geometric means. Then one factor brings the amounts (bounds and right-hand sides)
near 1 and another the costs, so that the tolerances mean the same in cents and in billions.
"""

import math

from xlsolver.engine.kernels.memory import Reals, power_of_two_below
from xlsolver.engine.kernels.simplex.given import Given, row_bounds
from xlsolver.engine.kernels.simplex.state import Model, Simplex

_BALANCING_PASSES = 3
_BALANCED_SPREAD = 16.0
_WIDEST_SPREAD = 1e8
# Scaled, the smallest number is lifted to _SMALL, as long as that leaves the typical one below _LARGE.
_SMALL = 1e-3
_LARGE = 1e5
_FAR = 1e4
_EXTREME = 1e100


def nearest_power_of_two(positive: float) -> float:
    return power_of_two_below(min(max(positive, 1.0 / _EXTREME), _EXTREME) * math.sqrt(2.0))


def load_matrix(s: Simplex, given: Given) -> None:
    model, by_row, start, row, value = s.model, s.by_row, given.start, given.row, given.value
    columns, nonzeros = model.columns, start[model.columns]
    smallest, largest = math.inf, 0.0
    for i in range(model.rows + 1):
        by_row.start[i] = 0
        model.start[columns + i] = nonzeros + i
    for entry in range(nonzeros):
        model.row[entry], model.value[entry] = row[entry], value[entry]
        by_row.start[row[entry] + 1] += 1
        smallest, largest = min(smallest, abs(value[entry])), max(largest, abs(value[entry]))
    for j in range(columns):
        model.start[j] = start[j]
    for j in range(model.size):
        model.scale[j] = 1.0
    if smallest * math.sqrt(_BALANCED_SPREAD) < 1.0 or largest > math.sqrt(_BALANCED_SPREAD):
        _balance(model, s.carry, s.magnitude, s.dual)
    for i in range(model.rows):
        model.row[nonzeros + i], model.value[nonzeros + i] = i, -1.0
        by_row.start[i + 1] += by_row.start[i]
        by_row.split[i] = by_row.start[i]
    for j in range(columns):
        by_row.priced[j] = 1
        for entry in range(start[j], start[j + 1]):
            place = by_row.split[row[entry]]
            by_row.split[row[entry]] = place + 1
            by_row.column[place], by_row.value[place] = j, model.value[entry]
            by_row.origin[place], by_row.place[entry] = entry, place


def _centring(smallest: float, largest: float) -> float:
    """The factor that puts the two equally far from 1. A speck of rounding among the entries must not set it."""
    if not 1.0 / _EXTREME < largest < _EXTREME:
        return 1.0
    return 1.0 / math.sqrt(max(smallest, largest / _WIDEST_SPREAD) * largest)


def _balance(model: Model, smallest: Reals, largest: Reals, row_factor: Reals) -> None:
    start, row, value = model.start, model.row, model.value
    for i in range(model.rows):
        row_factor[i] = 1.0
    for _ in range(_BALANCING_PASSES):
        for i in range(model.rows):
            smallest[i], largest[i] = math.inf, 0.0
        for j in range(model.columns):
            low, high = math.inf, 0.0
            for entry in range(start[j], start[j + 1]):
                size = abs(value[entry]) * row_factor[row[entry]]
                low, high = min(low, size), max(high, size)
            factor = _centring(low, high)
            for entry in range(start[j], start[j + 1]):
                i, size = row[entry], abs(value[entry]) * factor
                smallest[i], largest[i] = min(smallest[i], size), max(largest[i], size)
        for i in range(model.rows):
            row_factor[i] = nearest_power_of_two(_centring(smallest[i], largest[i]))
    for i in range(model.rows):
        model.scale[model.columns + i] = 1.0 / row_factor[i]
    for j in range(model.columns):
        high = 0.0
        for entry in range(start[j], start[j + 1]):
            high = max(high, abs(value[entry]) * row_factor[row[entry]])
        factor = nearest_power_of_two(1.0 / high) if high > 0.0 else 1.0
        model.scale[j] = factor
        for entry in range(start[j], start[j + 1]):
            value[entry] *= factor * row_factor[row[entry]]


def load_numbers(s: Simplex, given: Given) -> None:
    model, cost, lower, upper = s.model, given.cost, given.lower, given.upper
    for j in range(model.columns):
        model.lower[j], model.upper[j] = lower[j] / model.scale[j], upper[j] / model.scale[j]
        model.cost[j] = cost[j] * model.scale[j]
    for i in range(model.rows):
        j = model.columns + i
        low, high = row_bounds(given, i)
        model.lower[j], model.upper[j], model.cost[j] = low / model.scale[j], high / model.scale[j], 0.0
    amount, far = _typical(model.lower, model.upper, model.size)
    price = _typical(model.cost, model.cost, model.columns)[0] * given.sign
    model.objective_unit, model.far, model.free_count = amount * price, far / amount, 0
    model.amount_dust, model.price_dust = given.amount_dust, given.price_dust
    per_amount, per_price = 1.0 / amount, 1.0 / price
    for j in range(model.size):
        model.unit[j] = model.scale[j] * amount
        model.lower[j] *= per_amount
        model.upper[j] *= per_amount
        model.cost[j] *= per_price
        if model.lower[j] == -math.inf and model.upper[j] == math.inf:
            model.free[model.free_count] = j
            model.free_count += 1


def _size(first: Reals, second: Reals, j: int) -> float:
    """The smaller of the two that is finite and not zero, or else infinity."""
    return min(abs(first[j]) if first[j] != 0.0 else math.inf, abs(second[j]) if second[j] != 0.0 else math.inf)


def _sizes_below(first: Reals, second: Reals, count: int, limit: float) -> tuple[float, float]:
    """The smallest and the geometric mean."""
    smallest, product, logarithm, found = math.inf, 1.0, 0.0, 0
    for j in range(count):
        size = min(_size(first, second, j), _EXTREME)
        if size < limit:
            smallest = min(smallest, size)
            product *= max(size, 1.0 / _EXTREME)
            found += 1
            if not 1.0 / _EXTREME < product < _EXTREME:
                logarithm, product = logarithm + math.log(product), 1.0
    return (smallest, math.exp((logarithm + math.log(product)) / found)) if found else (1.0, 1.0)


def _typical(first: Reals, second: Reals, count: int) -> tuple[float, float]:
    """A power of two near the geometric mean, or lower if some numbers are far below it; and what counts as far above.

    Many limits may be a huge number that stands for none. So where the spread is wide, the lower half has the say.
    """
    smallest, mean = _sizes_below(first, second, count, _EXTREME)
    if mean * _SMALL <= smallest:
        return nearest_power_of_two(mean), _FAR * mean
    lower_mean = _sizes_below(first, second, count, mean)[1]
    return nearest_power_of_two(max(smallest / _SMALL, lower_mean / _LARGE)), _FAR * max(lower_mean, smallest / _SMALL)
