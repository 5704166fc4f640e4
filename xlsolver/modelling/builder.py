"""The one model builder. Variables and rows come in blocks, and each block is found again by its key.

A key is any hashable, such as ("Parent", "EUR", "cash"). A block is an array of places, one for each of its periods,
scenarios or assets, so nothing depends on the order in which a model was put together.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlsolver.matrix import Floats, Matrix
from xlsolver.model import Labels, Model
from xlsolver.program import Program

Places = NDArray[np.int64]

_FEW_LABELS = 10_000


class _Blocks:
    """The variables or the rows: their labels, and the numbers that each has."""

    def __init__(self, fields: int) -> None:
        self.at: dict[Hashable, Places] = {}
        self._labels: list[Sequence[str]] = []
        self._labelled = 0
        self.count = 0
        self._fields: list[list[Floats]] = [[np.empty(0)] for _ in range(fields)]

    def add(self, key: Hashable, labels: Sequence[str] | int, *numbers: ArrayLike) -> Places:
        assert key not in self.at, f"{key} is in the model already"
        size = labels if isinstance(labels, int) else len(labels)
        if not isinstance(labels, int):
            assert self._labelled == self.count, "blocks with no labels come last"
            self._labels.append(labels)
            self._labelled += size
        for field, values in zip(self._fields, numbers, strict=True):
            field.append(np.full(size, values, np.float64))
        self.count += size
        return self.at.setdefault(key, np.arange(self.count - size, self.count))

    def labels(self) -> Sequence[str]:
        """Many are spelt out only if they are shown."""
        blocks = list(self._labels)
        labels = Labels(self._labelled, lambda: list(chain.from_iterable(blocks)))
        return (
            labels if len(labels) > _FEW_LABELS and any(isinstance(each, Labels) for each in blocks) else list(labels)
        )

    def numbers(self) -> list[Floats]:
        return [np.concatenate(field) for field in self._fields]


class Builder:
    """`labels` may be a count instead, for aids that the user never sees. One number stands for a whole block."""

    def __init__(self) -> None:
        self._variables, self._rows = _Blocks(4), _Blocks(2)
        self.variables_at, self.rows_at = self._variables.at, self._rows.at
        self._entries: list[Sequence[NDArray[np.generic]]] = []
        self._sides: list[tuple[ArrayLike, ArrayLike]] = []

    @property
    def width(self) -> int:
        return self._variables.count

    def variables(
        self,
        key: Hashable,
        labels: Sequence[str] | int,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        cost: ArrayLike = 0.0,
        whole: ArrayLike = False,
    ) -> Places:
        return self._variables.add(key, labels, lower, upper, cost, whole)

    def rows(self, key: Hashable, labels: Sequence[str] | int, relation: ArrayLike, rhs: ArrayLike = 0.0) -> Places:
        return self._rows.add(key, labels, relation, rhs)

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike) -> None:
        """The three are broadcast against each other. Entries in one place add up."""
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, variables, coefficients)])

    def add_terms(self, rows: Places, terms: Sequence[dict[int, float]], variables: Places) -> None:
        """For each row, its coefficients by position in `variables`."""
        numbers, values = chain.from_iterable(terms), chain.from_iterable(map(dict.values, terms))
        sizes = np.array([len(row) for row in terms], np.int64)
        self.add(np.repeat(rows, sizes), variables[np.fromiter(numbers, np.int64)], np.fromiter(values, np.float64))

    def add_to_rhs(self, rows: ArrayLike, amounts: ArrayLike) -> None:
        self._sides.append((rows, amounts))

    def program(
        self, maximise: bool, objective: Iterable[tuple[ArrayLike, ArrayLike]] = (), constant: float = 0.0
    ) -> Program:
        """`objective` has variables, each with a cost on top of its own."""
        (lower, upper, cost, whole), (relations, rhs) = self._variables.numbers(), self._rows.numbers()
        for vector, parts in (rhs, self._sides), (cost, objective):
            for places, amounts in parts:
                np.add.at(vector, np.asarray(places, np.int64), np.asarray(amounts))
        entries = map(np.concatenate, zip([np.empty(0, np.int64)] * 3, *self._entries, strict=True))
        matrix, integer = Matrix.from_triplets((len(rhs), len(cost)), *entries), whole > 0 if whole.any() else None
        return Program(cost, matrix, rhs, relations.astype(np.int8), maximise, lower, upper, integer, constant)

    def labelled(self, program: Program) -> Model:
        return Model.from_program(program, self._variables.labels(), self._rows.labels())

    def model(self, maximise: bool) -> Model:
        return self.labelled(self.program(maximise))
