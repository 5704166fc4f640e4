"""Checks an outcome on the program's original data. The tests themselves are in `kernels.simplex.certificate`."""

import contextlib

import numpy as np

from xlsolver.engine import jit
from xlsolver.engine.binding import Binding, sized
from xlsolver.engine.kernels.simplex import certificate
from xlsolver.engine.outcome import Outcome, held_fixed
from xlsolver.matrix import Floats, Matrix
from xlsolver.program import Program, Status

_FAULTS = {
    certificate.BROKEN_BOUND: "variable {} is outside its bounds",
    certificate.BROKEN_ROW: "constraint {} is not met",
    certificate.WRONG_ACTIVITY: "the value of constraint {} does not follow from the plan",
    certificate.WRONG_DUAL: "the dual of constraint {} has the wrong sign, or the constraint does not bind",
    certificate.WRONG_REDUCED_COST: "the reduced cost of variable {} does not follow from the duals",
    certificate.IMPROVABLE: "moving variable {} would improve the objective",
    certificate.WRONG_OBJECTIVE: "the objective does not follow from the plan",
    certificate.GAP: "the plan and the duals give different objectives",
    certificate.RAY_MEETS_BOUND: "the proof fails at variable {}",
    certificate.RAY_MEETS_ROW: "the proof fails at constraint {}",
    certificate.RAY_PROVES_NOTHING: "the proof does not add up",
}
# A dense matrix larger than this is multiplied where it lies, in blocks of this size, which stay in the cache.
_BLOCK_ENTRIES = 1 << 15


def check(program: Program, outcome: Outcome) -> str | None:
    """What is wrong with an optimum, or with a proof that there is none. Other statuses claim nothing.

    Whole-number variables must be whole, and are then held fixed: this cannot tell that no other values are better.
    """
    if outcome.status is Status.OPTIMAL:
        needed: tuple[Floats | None, ...] = outcome.x, outcome.activity, outcome.duals, outcome.reduced_costs
        judge = _check_optimum
    elif outcome.status is Status.INFEASIBLE:
        needed, judge = (outcome.ray,), _check_infeasible
    elif outcome.status is Status.UNBOUNDED:
        needed, judge = (outcome.ray, outcome.feasible_point), _check_unbounded
    else:
        return None
    for vector in needed:
        if vector is None:
            return "the answer comes without a proof"
    if program.integer is not None and outcome.x is not None:
        x = outcome.x
        if (unfit := program.integer & ((x != x.round()) | (x < program.lower) | (x > program.upper))).any():
            return f"variable {unfit.argmax() + 1} is not a whole number within its bounds"
        program = held_fixed(program, x)
    fault, where = judge(*_bound(program), outcome)
    return None if fault == certificate.SOUND else _FAULTS[fault].format(where + 1)


def is_feasible(program: Program, x: Floats) -> bool:
    """Whether the plan meets every bound and row, as closely as an optimum must."""
    binding, matrix = _bound(program)
    x = sized(x, binding.columns)
    fault, _ = binding.kernels.check_plan(binding.given, x, *_products(binding, matrix, x, np.zeros(binding.rows)))
    return bool(fault == certificate.SOUND)


def _bound(program: Program) -> tuple[Binding, Matrix | None]:
    """The kernels' view of the program, and its matrix if NumPy is to multiply that instead."""
    rows, columns = program.matrix.shape
    if not (program.matrix.is_dense and rows * columns > _BLOCK_ENTRIES):
        with contextlib.suppress(jit.NoFastCode):
            return Binding(program), None
    return Binding(program, with_matrix=False, at_any_speed=True), program.matrix


def _check_optimum(binding: Binding, matrix: Matrix | None, outcome: Outcome) -> tuple[int, int]:
    x, reduced = sized(outcome.x, binding.columns), sized(outcome.reduced_costs, binding.columns)
    activity, y = sized(outcome.activity, binding.rows), sized(outcome.duals, binding.rows)
    products = _products(binding, matrix, x, y)
    fault, where = binding.kernels.check_optimum(binding.given, x, activity, y, reduced, outcome.objective, *products)
    return fault, where


def _check_infeasible(binding: Binding, matrix: Matrix | None, outcome: Outcome) -> tuple[int, int]:
    ray = sized(outcome.ray, binding.rows)
    products = _products(binding, matrix, np.zeros(binding.columns), ray)
    fault, where = binding.kernels.check_infeasible(binding.given, ray, *products)
    return fault, where


def _check_unbounded(binding: Binding, matrix: Matrix | None, outcome: Outcome) -> tuple[int, int]:
    point, ray = sized(outcome.feasible_point, binding.columns), sized(outcome.ray, binding.columns)
    no_weights = np.zeros(binding.rows)
    fault, where = binding.kernels.check_plan(binding.given, point, *_products(binding, matrix, point, no_weights))
    if fault == certificate.SOUND:
        fault, where = binding.kernels.check_unbounded(binding.given, ray, *_products(binding, matrix, ray, no_weights))
    return fault, where


def _products(binding: Binding, matrix: Matrix | None, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """y·A followed by A·x, and the same of absolute values."""
    columns = binding.columns
    sums, terms = np.empty(columns + binding.rows), np.empty(columns + binding.rows)
    if matrix is None:
        binding.kernels.multiply(binding.given, x, y, sums, terms)
        return sums, terms
    with np.errstate(all="ignore"):
        if matrix.is_dense:
            _multiply_dense(matrix.to_dense().T, y, sums[:columns], terms[:columns])
            _multiply_dense(matrix.to_dense(), x, sums[columns:], terms[columns:])
        else:
            row, column, value = matrix.triplets()
            places, products = np.r_[column, columns + row], np.r_[value * y[row], value * x[column]]
            sums[:], terms[:] = (np.bincount(places, each, len(sums)) for each in (products, np.abs(products)))
    return sums, terms


def _multiply_dense(matrix: Floats, vector: Floats, sums: Floats, terms: Floats) -> None:
    """Reads only the columns that `vector` uses, where that saves time."""
    used = np.flatnonzero(vector)
    kept = used if 4 * len(used) < len(vector) else slice(None)
    vector = vector[kept]
    size, height = np.abs(vector), max(16, _BLOCK_ENTRIES // max(len(vector), 1))
    for first in range(0, len(matrix), height):
        rows = slice(first, first + height)
        block = matrix[rows, kept]
        sums[rows], terms[rows] = block @ vector, np.abs(block) @ size
