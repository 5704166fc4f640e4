"""Vectors of linear expressions, and the piecewise-linear functions of them that a linear program can hold.

`positive_part` and `absolute` give an upper bound, which is exact wherever the model wants it small: in a
minimum, or on the left of a "<=". `minimum` gives a lower bound, exact wherever the model wants it large.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.model import Model
from xlsolver.modelling.builder import Builder, Places
from xlsolver.program import AT_LEAST


class Affine:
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

    def __add__(self, other: Affine | Floats | float) -> Affine:
        constant = self.constant + (other.constant if isinstance(other, Affine) else other)
        terms = [self, other] if isinstance(other, Affine) else [self]
        width = max(term.coefficients.shape[1] for term in terms)
        first, *rest = (term.stretched(len(constant), width) for term in terms)
        return Affine(sum(rest, first), constant)

    def __mul__(self, factor: float) -> Affine:
        return Affine(self.coefficients * factor, self.constant * factor)

    __rmul__ = __mul__

    def __neg__(self) -> Affine:
        return self * -1.0

    def __sub__(self, other: Affine | Floats | float) -> Affine:
        return self + -other

    def __rsub__(self, other: Floats | float) -> Affine:
        return -self + other

    def __rmatmul__(self, weights: Floats) -> Affine:
        table = np.atleast_2d(weights)
        return Affine(type(self.coefficients)(table) @ self.coefficients, table @ self.constant)

    def total(self) -> Affine:
        return np.ones(len(self)) @ self


def unknowns(
    built: Builder, key: Hashable, labels: Sequence[str], lower: Floats | float = 0.0, upper: Floats | float = math.inf
) -> Affine:
    from scipy.sparse import eye_array

    count = len(built.variables(key, labels, lower, upper))
    return Affine(eye_array(count, built.width, k=built.width - count, format="csr"), np.zeros(count))


def require(
    built: Builder, key: Hashable, labels: Sequence[str], left: Affine, relation: int, right: Affine | Floats | float
) -> Places:
    row = left - right
    rows, entries = built.rows(key, labels, relation, 0.0 - row.constant), row.coefficients.tocoo()
    built.add(rows[entries.row], entries.col, entries.data)
    return rows


def positive_part(built: Builder, key: Hashable, labels: Sequence[str], inner: Affine) -> Affine:
    part = unknowns(built, key, labels)
    require(built, key, labels, part, AT_LEAST, inner)
    return part


def absolute(built: Builder, key: Hashable, labels: Sequence[str], inner: Affine) -> Affine:
    return 2.0 * positive_part(built, key, labels, inner) - inner


def minimum(built: Builder, label: str, labels: Sequence[str], inner: Affine) -> Affine:
    """The smallest entry. `labels` name the entries."""
    negated = unknowns(built, label, [f"Minus {label}"], -math.inf)
    require(built, label, labels, negated, AT_LEAST, -inner)
    return -negated


def optimising(built: Builder, objective: Affine, maximise: bool = False) -> Model:
    costs = objective.coefficients.tocoo()
    return built.labelled(built.program(maximise, [(costs.col, costs.data)], float(objective.constant[0])))


def prefixed(prefix: str, labels: Sequence[object]) -> list[str]:
    return [f"{prefix} {label}" for label in labels]
