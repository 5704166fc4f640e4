"""Puts a model together from labelled variables and rows, one at a time."""

import math
from collections.abc import Iterable

import numpy as np

from xlsolver.matrix import Matrix
from xlsolver.model import Model
from xlsolver.program import Program


class Assembly:
    def __init__(self) -> None:
        self.rhs: list[float] = []
        self._variables: list[tuple[str, float, float, float, bool]] = []
        self._rows: list[tuple[str, int]] = []
        self._entries: list[tuple[int, int, float]] = []

    def variable(
        self, label: str, cost: float = 0.0, lower: float = 0.0, upper: float = math.inf, whole: bool = False
    ) -> int:
        self._variables.append((label, cost, lower, upper, whole))
        return len(self._variables) - 1

    def row(self, label: str, relation: int, rhs: float, terms: Iterable[tuple[int, float]] = ()) -> int:
        row = len(self._rows)
        self._rows.append((label, relation))
        self.rhs.append(rhs)
        self._entries += [(row, variable, coefficient) for variable, coefficient in terms]
        return row

    def add(self, row: int, variable: int, coefficient: float) -> None:
        self._entries.append((row, variable, coefficient))

    def model(self, maximise: bool) -> Model:
        variables, cost, lower, upper, whole = zip(*self._variables, strict=True)
        constraints, relations = zip(*self._rows, strict=True)
        program = Program(
            np.array(cost, float),
            Matrix.from_triplets((len(constraints), len(variables)), *zip(*self._entries, strict=True)),
            np.array(self.rhs, float),
            np.array(relations, np.int8),
            maximise,
            np.array(lower, float),
            np.array(upper, float),
            np.array(whole) if any(whole) else None,
        )
        return Model.from_program(program, variables, constraints)
