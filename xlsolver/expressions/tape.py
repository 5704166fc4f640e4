"""Calculates some outputs of a graph, and their exact first and second derivatives.

Each node has a slot, after the variables and a slot that holds 1. Each argument is a row of one sparse matrix over the
slots. Nodes are put off until they are needed, so that those of one operation can be calculated together, and only a
recursion goes one by one. The chain rule is then one triangular system. An error is NaN.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import chain, groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import spsolve_triangular

from xlsolver.expressions.graph import Graph, Node
from xlsolver.expressions.linear import Number, constant_of, terms_of
from xlsolver.expressions.operations.definition import SUM, Operation, Texture
from xlsolver.matrix import Floats

# With fewer terms than this, a step is quicker in plain Python.
_FEW_TERMS = 24
_MOST_DENSE = 200
_MOST_NUMBERS = 4_000_000
# It stands in for an infinite slope, such as that of a square root at 0.
_STEEPEST = 1e8
_STEP = 1e-5


class _Step(NamedTuple):
    """Nodes of one operation that do not read each other. Its rows hold all first arguments, then all second ones."""

    operation: Operation
    slots: slice
    rows: slice
    arity: int
    columns: NDArray[Any]
    weights: Floats
    starts: NDArray[Any]


class _Alone(NamedTuple):
    slot: int
    value: Callable[..., Any]
    arguments: list[list[tuple[int, float]]]


class _Family(NamedTuple):
    """All the nodes of one operation and arity: their slots, and for each argument, their rows."""

    operation: Operation
    slots: NDArray[Any]
    rows: NDArray[Any]


class Tape:
    def __init__(self, graph: Graph, outputs: Sequence[Number]) -> None:
        self._width, self._count = graph.first, len(outputs)
        needed = graph.needed(outputs)
        groups = [*_scheduled(graph, needed), [(-1, Node(SUM, (output,))) for output in outputs]]
        slot_of = {number: slot for slot, (number, _) in enumerate(chain(*groups), self._width + 1)}
        self._slot_of = {number: slot_of[number] for number in needed}
        self._size = self._width + 1 + len(needed) + len(outputs)
        places = np.arange(graph.size)
        places[needed] = list(self._slot_of.values())
        self._matrix = _arguments(groups, places, self._width, self._size)
        self._steps = self._cut(groups)
        self._run = [part for step in self._steps for part in _one_by_one(step)]
        self._families = _families(self._steps)
        self._lay_out_chain_rule()
        self._called_out = sum(family.operation.seconds * family.slots.size for family in self._families)
        self._differenced = sum(2 * family.operation.seconds * family.rows.size for family in self._families)

    def allows_hessian(self, among: int) -> bool:
        """Whether the slopes are exact, and there is room."""
        return not self._differenced and self._matrix.shape[0] * among <= _MOST_NUMBERS

    def _cut(self, groups: list[list[tuple[int, Node]]]) -> list[_Step]:
        steps, slot, row, matrix = [], self._width + 1, 0, self._matrix
        for group in groups:
            operation, arguments, _ = group[0][1]
            slots, rows = slice(slot, slot + len(group)), slice(row, row + len(group) * len(arguments))
            entries = slice(matrix.indptr[rows.start], matrix.indptr[rows.stop])
            terms = matrix.indices[entries], matrix.data[entries], matrix.indptr[rows] - entries.start
            steps.append(_Step(operation, slots, rows, len(arguments), *terms))
            slot, row = slots.stop, rows.stop
        return steps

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
        steps = len(self._steps) * (1e-5 if plans > 1 else 4e-6)
        return 2e-5 + steps + plans * (5e-9 * len(self._row_of_entry) + self._called_out)

    def work_of_jacobian(self) -> float:
        passes = min(self._width, self._count)
        return 1e-4 + 3e-4 * (self._size > _MOST_DENSE) + (3e-8 + 3e-9 * passes) * len(self._keys) + self._differenced

    def slots(self, x: Floats) -> Floats:
        values = np.empty(self._size)
        values[: self._width], values[self._width] = x, 1.0
        view: Any = values.data
        with np.errstate(all="ignore"):
            for step in self._run:
                if isinstance(step, _Step):
                    _calculate(step, values, step.weights)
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
                    _calculate(step, values, step.weights[:, None])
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
        system, arguments = self._chain_rule(slots), self._matrix @ slots
        seeds = np.zeros((self._size, len(among)))
        seeds[among, np.arange(len(among))] = 1.0
        gradients = self._matrix @ _solve(system, seeds, False)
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
            arguments = self._matrix @ slots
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


def _scheduled(graph: Graph, needed: list[int]) -> list[list[tuple[int, Node]]]:
    heights: dict[int, int] = defaultdict(int)
    groups: dict[tuple[int, Operation, int], list[tuple[int, Node]]] = defaultdict(list)
    for number in reversed(needed):
        node, height = graph.node(number), heights[number]
        groups[height, node.operation, len(node.arguments)].append((number, node))
        for read in graph.read_by(number):
            if read >= graph.first and heights[read] <= height:
                heights[read] = height + 1
    return [groups[key] for key in sorted(groups, key=lambda key: -key[0])]


def _arguments(groups: list[list[tuple[int, Node]]], places: NDArray[Any], one: int, size: int) -> Any:
    """Each row ends in its constant, so none is empty."""
    rows = [
        each for group in groups for same in zip(*(node.arguments for _, node in group), strict=True) for each in same
    ]
    starts = np.cumsum([0, *(len(terms_of(row)) + 1 for row in rows)])
    columns = np.fromiter(chain.from_iterable((*terms_of(row), 0) for row in rows), np.int64)
    weights = np.fromiter(chain.from_iterable((*terms_of(row).values(), constant_of(row)) for row in rows), np.float64)
    columns = places[columns]
    columns[starts[1:] - 1] = one
    return csr_array((weights, columns, starts), (len(rows), size))


def _one_by_one(step: _Step) -> Sequence[_Step | _Alone]:
    if len(step.columns) >= _FEW_TERMS:
        return [step]
    terms, starts = list(zip(step.columns.tolist(), step.weights.tolist(), strict=True)), step.starts.tolist()
    rows = [[term for term in terms[a:b] if term[1]] for a, b in zip(starts, [*starts[1:], len(terms)], strict=True)]
    slots = range(step.slots.start, step.slots.stop)
    return [_Alone(slot, step.operation.value, rows[place :: len(slots)]) for place, slot in enumerate(slots)]


def _families(steps: list[_Step]) -> list[_Family]:
    order = {operation: place for place, operation in enumerate(dict.fromkeys(step.operation for step in steps))}

    def kind(step: _Step) -> tuple[int, int]:
        return order[step.operation], step.arity

    return [
        _Family(
            members[0].operation,
            np.concatenate([np.arange(step.slots.start, step.slots.stop) for step in members]),
            np.hstack([np.arange(step.rows.start, step.rows.stop).reshape(step.arity, -1) for step in members]),
        )
        for members in (list(group) for _, group in groupby(sorted(steps, key=kind), kind))
    ]


def _calculate(step: _Step, values: Floats, weights: Floats) -> None:
    arguments = np.add.reduceat(weights * values[step.columns], step.starts)
    results = step.operation.value(*arguments.reshape(step.arity, -1, *values.shape[1:]))
    # An infinity times 0 is NaN.
    values[step.slots] = results + 0 * results


def _slopes(operation: Operation, results: Floats, arguments: Floats) -> Floats:
    slopes = np.empty(arguments.shape)
    for place, slope in enumerate(operation.slopes(results, *arguments)):
        slopes[place] = slope
    return slopes


def _solve(system: Any, sides: Floats, transposed: bool) -> Floats:
    system, lower = (system.T, False) if transposed else (system, True)
    if isinstance(system, np.ndarray):
        return np.asarray(solve_triangular(system, sides, lower=lower, unit_diagonal=True, check_finite=False))
    with np.errstate(all="ignore"):
        return np.asarray(spsolve_triangular(system, sides, lower=lower, unit_diagonal=True, overwrite_b=True))
