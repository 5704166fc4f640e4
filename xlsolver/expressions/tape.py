"""Calculates some outputs of a graph, and their exact first and second derivatives.

Over the slots of a Layout, the chain rule is one triangular system. An error is NaN.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.sparse import csc_array

from xlsolver.expressions.graph import Graph
from xlsolver.expressions.layout import Layout, Step
from xlsolver.expressions.linear import Number
from xlsolver.expressions.operations.definition import SUM, Operation, Texture
from xlsolver.matrix import Floats

_MOST_DENSE = 200
_MOST_NUMBERS = 4_000_000
# It stands in for an infinite slope, such as that of a square root at 0.
_STEEPEST = 1e8
_STEP = 1e-5


class Tape:
    def __init__(self, graph: Graph, outputs: Sequence[Number]) -> None:
        layout, self._width, self._count = Layout(graph, outputs), graph.first, len(outputs)
        self._size, self._slot_of, self._matrix = layout.size, layout.slot_of, layout.matrix
        self._steps, self._families = layout.steps, layout.families
        self._run = [part for step in self._steps for part in step.for_one_plan()]
        self._called_out = sum(family.operation.seconds * family.slots.size for family in self._families)
        self._differenced = sum(2 * family.operation.seconds * family.rows.size for family in self._families)
        self._lay_out_chain_rule()

    def allows_hessian(self, among: int) -> bool:
        """Whether the slopes are exact, and there is room."""
        return not self._differenced and self._matrix.shape[0] * among <= _MOST_NUMBERS

    def _lay_out_chain_rule(self) -> None:
        size, matrix = self._size, self._matrix
        owners = np.empty(matrix.shape[0], np.int64)
        for family in self._families:
            owners[family.rows] = family.slots
        self._row_of_entry = np.repeat(np.arange(len(owners)), np.diff(matrix.indptr))
        keys = np.r_[matrix.indices.astype(np.int64) * size + owners[self._row_of_entry], np.arange(size) * (size + 1)]
        self._keys, places = np.unique(keys, return_inverse=True)
        self._places, self._diagonal = places[:-size], places[-size:]
        starts = np.searchsorted(self._keys, np.arange(size + 1) * size)
        self._pattern = (self._keys % size).astype(np.int32), starts.astype(np.int32)

    def work(self, plans: int = 1) -> float:
        """Roughly the seconds that calculating so many plans takes. Unlike a clock, it is the same on every run."""
        steps = 2e-5 * len(self._steps) if plans > 1 else 2e-6 * len(self._run) + 1e-8 * len(self._row_of_entry)
        return 6e-5 + steps + plans * (2e-9 * len(self._row_of_entry) + 1e-8 * self._size + self._called_out)

    def work_of_jacobian(self) -> float:
        fixed = 2e-4 + 2e-5 * len(self._families) + 5e-4 * (self._size > _MOST_DENSE)
        return fixed + (5e-8 + 3e-9 * min(self._width, self._count)) * len(self._keys) + self._differenced

    def slots(self, x: Floats) -> Floats:
        values = np.empty(self._size)
        values[: self._width], values[self._width] = x, 1.0
        view: Any = values.data
        with np.errstate(all="ignore"):
            for step in self._run:
                if isinstance(step, Step):
                    step.calculate(values)
                    continue
                arguments = []
                for terms in step.arguments:
                    total = 0.0
                    for column, weight in terms:
                        total += weight * view[column]
                    arguments.append(total)
                result = float(step.value(*arguments))
                view[step.slot] = result if result - result == 0 else math.nan
        return values

    def outputs(self, slots: Floats) -> Floats:
        return slots[self._size - self._count :]

    def by_number(self, slots: Floats) -> dict[int, float]:
        """The value of each variable and node, by its number in the graph."""
        values = slots.tolist()
        return dict(enumerate(values[: self._width])) | {number: values[slot] for number, slot in self._slot_of.items()}

    def outputs_of_many(self, plans: Floats) -> Floats:
        """A row for each row of `plans`."""
        results, batch = [], max(_MOST_NUMBERS // max(self._size, len(self._row_of_entry)), 1)
        for first in range(0, len(plans), batch):
            some = plans[first : first + batch]
            values = np.empty((self._size, len(some)))
            values[: self._width], values[self._width] = some.T, 1.0
            with np.errstate(all="ignore"):
                for step in self._steps:
                    step.calculate(values)
            results.append(self.outputs(values).T.copy())
        return np.concatenate(results)

    def jacobian(self, slots: Floats) -> Floats:
        """A row for each output, and a column for each variable."""
        system = self._chain_rule(slots)
        if self._width < self._count:
            return self.outputs(_solve(system, np.eye(self._size, self._width), False)).copy()
        return _solve(system, np.eye(self._size, self._count, self._count - self._size), True)[: self._width].T.copy()

    def hessian(self, slots: Floats, weights: Floats, among: NDArray[Any]) -> Floats:
        """Of the weighted sum of the outputs, by some of the variables. Each operation's own slopes are differenced."""
        system, arguments = self._chain_rule(slots), np.asarray(self._matrix @ slots)
        seeds = np.zeros((self._size, len(among)))
        seeds[among, np.arange(len(among))] = 1.0
        gradients = np.asarray(self._matrix @ _solve(system, seeds, False))
        adjoints = _solve(system, np.r_[np.zeros(self._size - self._count), weights], True)
        total = np.zeros((len(among), len(among)))
        for operation, own, rows in self._families:
            if operation is SUM or operation.texture is not Texture.SMOOTH:
                continue
            for place, row in enumerate(rows):
                move = np.zeros(rows.shape)
                move[place] = _STEP * np.where(np.abs(arguments[row]) > 1e-12, np.abs(arguments[row]), 1e-3)
                with np.errstate(all="ignore"):
                    above, below = (
                        _slopes(operation, operation.value(*moved), moved)
                        for moved in (arguments[rows] + move, arguments[rows] - move)
                    )
                    bends = np.nan_to_num(adjoints[own] * (above - below) / (2 * move[place]), posinf=0, neginf=0)
                    total += gradients[row].T @ np.einsum("an,anv->nv", bends, gradients[rows])
        return (total + total.T) / 2

    def _chain_rule(self, slots: Floats) -> Floats | csc_array[np.float64]:
        """The identity, less the derivative of each slot by those that it reads."""
        with np.errstate(all="ignore"):
            arguments = np.asarray(self._matrix @ slots)
            slopes = np.empty(len(arguments))
            for operation, own, rows in self._families:
                slopes[rows] = _slopes(operation, slots[own], arguments[rows])
            entries = np.nan_to_num(slopes, posinf=_STEEPEST, neginf=-_STEEPEST)[self._row_of_entry] * self._matrix.data
        # The constant of a branch may be an error.
        entries[np.isnan(entries)] = 0.0
        merged = -np.bincount(self._places, entries, len(self._keys)).astype(np.float64)
        merged[self._diagonal] = 1.0
        if self._size > _MOST_DENSE:
            return csc_array((merged, *self._pattern), (self._size, self._size))
        dense = np.zeros(self._size**2)
        dense[self._keys] = merged
        return dense.reshape(self._size, self._size).T


def _slopes(operation: Operation, results: Floats, arguments: Floats) -> Floats:
    slopes = np.empty(arguments.shape)
    for place, slope in enumerate(operation.slopes(results, *arguments)):
        slopes[place] = slope
    return slopes


def _solve(system: Any, sides: Floats, transposed: bool) -> Floats:
    system, lower = (system.T, False) if transposed else (system, True)
    if isinstance(system, np.ndarray):
        return np.asarray(solve_triangular(system, sides, lower=lower, unit_diagonal=True, check_finite=False))
    from scipy.sparse.linalg import spsolve_triangular

    with np.errstate(all="ignore"):
        return np.asarray(spsolve_triangular(system, sides, lower=lower, unit_diagonal=True, overwrite_b=True))
