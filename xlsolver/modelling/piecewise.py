"""Vectors of linear expressions, and the piecewise-linear functions of them that a linear program can hold.

`positive_part`, `absolute` and `maximum` give an upper bound, which is exact wherever the model wants it small: in a
minimum, or on the left of a "<=". `minimum` gives a lower bound, exact wherever the model wants it large.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from xlsolver.inputs import sparse_matrix
from xlsolver.matrix import Floats
from xlsolver.model import Model
from xlsolver.program import AT_LEAST, Program


class Linear:
    """coefficients·x + constant. An expression with one entry stands for all in a sum."""

    # Has NumPy leave `array @ linear` and `array - linear` to this class.
    __array_ufunc__ = None

    def __init__(self, coefficients: Any, constant: Floats) -> None:
        self.coefficients, self.constant = coefficients, constant

    def __len__(self) -> int:
        return len(self.constant)

    def stretched(self, length: int, width: int) -> Any:
        """The coefficients, for variables that were added since, too."""
        own = self.coefficients
        wide = type(own)((own.data, own.indices, own.indptr), shape=(own.shape[0], width))
        return wide if len(self) == length else wide[np.zeros(length, np.int32)]

    def __add__(self, other: Linear | Floats | float) -> Linear:
        constant = self.constant + (other.constant if isinstance(other, Linear) else other)
        terms = [self, other] if isinstance(other, Linear) else [self]
        width = max(term.coefficients.shape[1] for term in terms)
        first, *rest = (term.stretched(len(constant), width) for term in terms)
        return Linear(sum(rest, first), constant)

    def __mul__(self, factor: float) -> Linear:
        return Linear(self.coefficients * factor, self.constant * factor)

    __rmul__ = __mul__

    def __neg__(self) -> Linear:
        return self * -1.0

    def __sub__(self, other: Linear | Floats | float) -> Linear:
        return self + -other

    def __rsub__(self, other: Floats | float) -> Linear:
        return -self + other

    def __rmatmul__(self, weights: Floats) -> Linear:
        table = np.atleast_2d(weights)
        return Linear(type(self.coefficients)(table) @ self.coefficients, table @ self.constant)

    def total(self) -> Linear:
        return np.ones(len(self)) @ self

    def at(self, x: Floats) -> Floats:
        return np.asarray(self.stretched(len(self), len(x)) @ x + self.constant)


class Builder:
    def __init__(self) -> None:
        self._variables: list[str] = []
        self._bounds: list[Floats] = []
        self._constraints: list[str] = []
        self._rows: list[tuple[Linear, int]] = []

    def variables(self, labels: Sequence[str], lower: Floats | float = 0.0, upper: Floats | float = math.inf) -> Linear:
        from scipy.sparse import eye_array

        first, count = len(self._variables), len(labels)
        self._variables += labels
        self._bounds.append(np.array([np.broadcast_to(bound, count) for bound in (lower, upper)], float))
        return Linear(eye_array(count, first + count, k=first, format="csr"), np.zeros(count))

    def require(self, labels: Sequence[str], left: Linear, relation: int, right: Linear | Floats | float) -> slice:
        """Returns the places of these rows."""
        self._rows.append((left - right, relation))
        self._constraints += labels
        return slice(len(self._constraints) - len(labels), len(self._constraints))

    def positive_part(self, labels: Sequence[str], inner: Linear) -> Linear:
        part = self.variables(labels)
        self.require(labels, part, AT_LEAST, inner)
        return part

    def absolute(self, labels: Sequence[str], inner: Linear) -> Linear:
        return 2.0 * self.positive_part(labels, inner) - inner

    def maximum(self, label: str, labels: Sequence[str], inner: Linear) -> Linear:
        """The largest entry. `labels` name the entries."""
        largest = self.variables([label], -math.inf)
        self.require(labels, largest, AT_LEAST, inner)
        return largest

    def minimum(self, label: str, labels: Sequence[str], inner: Linear) -> Linear:
        return -self.maximum(f"Minus {label}", labels, -inner)

    def model(self, objective: Linear, maximise: bool = False) -> Model:
        from scipy.sparse import vstack

        width = len(self._variables)
        matrix = vstack([row.stretched(len(row), width) for row, _ in self._rows], format="csc")
        lower, upper = np.hstack(self._bounds)
        program = Program(
            objective.stretched(1, width).toarray()[0],
            sparse_matrix(matrix),
            0.0 - np.concatenate([row.constant for row, _ in self._rows]),
            np.concatenate([np.full(len(row), relation, np.int8) for row, relation in self._rows]),
            maximise,
            lower,
            upper,
            constant=float(objective.constant[0]),
        )
        return Model.from_program(program, self._variables, self._constraints)


def prefixed(prefix: str, labels: Sequence[object]) -> list[str]:
    return [f"{prefix} {label}" for label in labels]
