"""The order in which a tape calculates a graph's nodes, and the arrays that it does so with.

Each node has a slot, after the variables and a slot that holds 1. Each argument is a row of one sparse matrix over the
slots. Nodes are put off until they are needed, so that those of one operation can be calculated together, and only a
recursion goes one by one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from xlsolver.expressions.graph import Graph, Node
from xlsolver.expressions.linear import Number, constant_of, terms_of
from xlsolver.expressions.operations.definition import SUM, Operation
from xlsolver.matrix import Floats

# With fewer terms than the first, a step is quickest in plain Python; with more products than the second, in SciPy.
_FEW_TERMS, _MANY_PRODUCTS = 24, 1000

_Group = list[tuple[int, Node]]


class Alone(NamedTuple):
    """One node, with each argument's slots and weights."""

    slot: int
    value: Callable[..., Any]
    arguments: list[list[tuple[int, float]]]


class Step:
    """Nodes of one operation that do not read each other. Its rows hold all first arguments, then all second ones."""

    def __init__(self, group: _Group, slot: int, row: int, matrix: csr_array[np.float64]) -> None:
        self.operation, self.arity = group[0][1].operation, len(group[0][1].arguments)
        self.slots, self.rows = slice(slot, slot + len(group)), slice(row, row + len(group) * self.arity)
        entries = slice(matrix.indptr[row], matrix.indptr[self.rows.stop])
        self._columns, self._weights, self._width = matrix.indices[entries], matrix.data[entries], matrix.shape[1]
        self._starts = matrix.indptr[row : self.rows.stop + 1] - entries.start

    @cached_property
    def _matrix(self) -> csr_array[np.float64]:
        return csr_array((self._weights, self._columns, self._starts), (len(self._starts) - 1, self._width))

    def calculate(self, values: Floats) -> None:
        """Fills in its slots. `values` has a row for each slot, and may have a column for each of many plans."""
        if len(self._columns) * values[0].size > _MANY_PRODUCTS:
            arguments: Floats = np.asarray(self._matrix @ values)
        else:
            arguments = np.add.reduceat((self._weights * values[self._columns].T).T, self._starts[:-1])
        results = self.operation.value(*arguments.reshape(self.arity, -1, *values.shape[1:]))
        # An infinity times 0 is NaN.
        values[self.slots] = results + 0 * results

    def for_one_plan(self) -> Sequence[Step | Alone]:
        if len(self._columns) >= _FEW_TERMS:
            return [self]
        terms, starts = list(zip(self._columns.tolist(), self._weights.tolist(), strict=True)), self._starts.tolist()
        rows = [[term for term in terms[first:last] if term[1]] for first, last in pairwise(starts)]
        slots = range(self.slots.start, self.slots.stop)
        return [Alone(slot, self.operation.value, rows[place :: len(slots)]) for place, slot in enumerate(slots)]


class Family(NamedTuple):
    """All the nodes of one operation and arity: their slots, and for each argument, their rows."""

    operation: Operation
    slots: NDArray[Any]
    rows: NDArray[Any]


class Layout:
    """The outputs have the last slots."""

    def __init__(self, graph: Graph, outputs: Sequence[Number]) -> None:
        needed = graph.needed(outputs)
        groups = [*_scheduled(graph, needed), [(-1, Node(SUM, (output,))) for output in outputs]]
        self.size = graph.first + 1 + len(needed) + len(outputs)
        self.slot_of = {number: slot for slot, (number, _) in enumerate(chain(*groups[:-1]), graph.first + 1)}
        """For each node, by its number in the graph."""
        places = np.arange(graph.size)
        places[list(self.slot_of)] = list(self.slot_of.values())
        self.matrix = _arguments(groups, places, graph.first, self.size)
        self.steps: list[Step] = []
        slot, row = graph.first + 1, 0
        for group in groups:
            self.steps.append(step := Step(group, slot, row, self.matrix))
            slot, row = step.slots.stop, step.rows.stop
        self.families = _families(self.steps)


def _families(steps: list[Step]) -> list[Family]:
    kinds: dict[tuple[Operation, int], list[Step]] = defaultdict(list)
    for step in steps:
        kinds[step.operation, step.arity].append(step)
    return [
        Family(
            operation,
            np.concatenate([np.arange(step.slots.start, step.slots.stop) for step in members]),
            np.hstack([np.arange(step.rows.start, step.rows.stop).reshape(arity, -1) for step in members]),
        )
        for (operation, arity), members in kinds.items()
    ]


def _scheduled(graph: Graph, needed: list[int]) -> list[_Group]:
    heights: dict[int, int] = defaultdict(int)
    groups: dict[tuple[int, Operation, int], _Group] = defaultdict(list)
    for number in reversed(needed):
        node, height = graph.node(number), heights[number]
        groups[height, node.operation, len(node.arguments)].append((number, node))
        for read in graph.read_by(number):
            if read >= graph.first and heights[read] <= height:
                heights[read] = height + 1
    return [groups[key] for key in sorted(groups, key=lambda key: -key[0])]


def _arguments(groups: list[_Group], places: NDArray[Any], one: int, size: int) -> csr_array[np.float64]:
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
