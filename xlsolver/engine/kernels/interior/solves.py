"""Solves with the Cholesky factor, a panel at a time."""

from xlsolver.engine.kernels.interior.numeric import width_of
from xlsolver.engine.kernels.interior.state import Factor
from xlsolver.engine.kernels.lanes import LANES, gathered, lanes_at, put_lanes, spread
from xlsolver.engine.kernels.memory import Reals


def solve(f: Factor, vector: Reals) -> None:
    """In place. The vector needs room for the border."""
    for row in range(f.border, f.rows):
        vector[row] = 0.0
    for node in range(f.supernodes):
        _forward(f, node, vector)
    for row in range(f.border, f.rows):
        vector[row] = -vector[row]
    for node in range(f.supernodes - 1, -1, -1):
        _backward(f, node, vector)


def _forward(f: Factor, node: int, vector: Reals) -> None:
    value, row, rows, own = f.value, f.row, f.first_row[node], f.first_column[node]
    width, height = width_of(f, node), f.height[node]
    for panel in range((height + LANES - 1) // LANES):
        top = LANES * panel
        start = f.first_value[node] + top * width
        if top:
            total = spread(0.0)
            for k in range(min(width, top)):
                total = total + lanes_at(value, start + LANES * k) * spread(vector[own + k])
            put_lanes(f.sums, 0, total)
            for lane in range(LANES):
                vector[row[rows + top + lane]] -= f.sums[lane]
        for k in range(top, min(width, top + LANES)):
            known = vector[own + k] = vector[own + k] * f.reciprocal[own + k]
            position = k + 1
            while position < min(height, top + LANES):
                vector[row[rows + position]] -= known * value[start + LANES * k + position - top]
                position += 1


def _backward(f: Factor, node: int, vector: Reals) -> None:
    value, row, sums, rows, own = f.value, f.row, f.sums, f.first_row[node], f.first_column[node]
    width, height = width_of(f, node), f.height[node]
    for k in range(width):
        put_lanes(sums, LANES * k, spread(0.0))
    for panel in range((height - 1) // LANES, -1, -1):
        top = LANES * panel
        start = f.first_value[node] + top * width
        for k in range(min(width, top + LANES) - 1, top - 1, -1):
            rest, position = vector[own + k] - _sum_of_lanes(sums, LANES * k), k + 1
            while position < min(height, top + LANES):
                rest -= value[start + LANES * k + position - top] * vector[row[rows + position]]
                position += 1
            vector[own + k] = rest * f.reciprocal[own + k]
        if top:
            known = gathered(vector, row, rows + top)
            for k in range(min(width, top)):
                put_lanes(sums, LANES * k, lanes_at(sums, LANES * k) + lanes_at(value, start + LANES * k) * known)


def _sum_of_lanes(sums: Reals, at: int) -> float:
    low = (sums[at] + sums[at + 4]) + (sums[at + 1] + sums[at + 5])
    return float(low + ((sums[at + 2] + sums[at + 6]) + (sums[at + 3] + sums[at + 7])))
