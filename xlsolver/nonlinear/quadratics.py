"""Writes a sum of products as a sum of squares, where it is one. That is the test of its convexity."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpstrf
from scipy.sparse import csr_array

from xlsolver.expressions.linear import Linear, Number, constant_of, terms_of, times, weighted_sum
from xlsolver.matrix import Floats

_MOST_COLUMNS = 3000
# What a factor may leave of a matrix with ones on its diagonal: rounding, and no more.
_LEFT_OVER = 1e-11


class Product(NamedTuple):
    weight: float
    left: Number
    right: Number


class Squares(NamedTuple):
    """sign · (the sum of each root squared) + rest."""

    sign: float
    roots: list[Number]
    rest: Number


def as_squares(products: Sequence[Product]) -> Squares | None:
    """None if the sum is neither convex nor concave."""
    sign = math.copysign(1.0, products[0].weight)
    if (roots := _plain_roots(products, sign)) is not None:
        return Squares(sign, roots, 0.0)
    if (form := _form(products)) is None:
        return None
    columns, matrix = form
    sign = math.copysign(1.0, np.trace(matrix[:-1, :-1]))
    if (factor := _factor(sign * matrix[:-1, :-1])) is None:
        return None
    roots = [_number(columns, np.r_[row, 0.0]) for row in factor]
    return Squares(sign, roots, _number(columns, np.r_[2 * matrix[-1, :-1], matrix[-1, -1]]))


def as_length(products: Sequence[Product], rest: Number) -> list[Number] | None:
    """Roots whose squares add up to the products and the rest, so that the square root of it all is their length."""
    if not isinstance(rest, Linear) and rest >= 0 and (roots := _plain_roots(products, 1.0)) is not None:
        return [*roots, math.sqrt(rest)]
    form = _form([*products, Product(1.0, rest, 1.0)])
    factor = None if form is None else _factor(form[1])
    return None if form is None or factor is None else [_number(form[0], row) for row in factor]


def _plain_roots(products: Sequence[Product], sign: float) -> list[Number] | None:
    """Those of a sum that is written as squares. Many are replaced by a few with the same length."""
    if any(left is not right or sign * weight < 0 for weight, left, right in products):
        return None
    roots = [times(math.sqrt(sign * weight), left) for weight, left, _ in products]
    columns = _columns(roots)
    if len(roots) <= 2 * len(columns) or len(columns) > _MOST_COLUMNS:
        return roots
    return [_number(columns, row) for row in np.linalg.qr(as_rows(roots, columns).toarray(), mode="r")]


def _columns(numbers: Sequence[Number]) -> list[int]:
    return sorted(set(chain.from_iterable(map(terms_of, numbers))))


def as_rows(numbers: Sequence[Number], columns: list[int]) -> csr_array[np.float64]:
    """The last column has the constants."""
    starts = np.cumsum([0, *(len(terms_of(number)) + 1 for number in numbers)])
    last = columns[-1] + 1 if columns else 0
    places = np.searchsorted(
        columns, np.fromiter(chain.from_iterable((*terms_of(it), last) for it in numbers), np.int64)
    )
    values = np.fromiter(chain.from_iterable((*terms_of(it).values(), constant_of(it)) for it in numbers), np.float64)
    return csr_array((values, places, starts), (len(numbers), len(columns) + 1))


def _number(columns: list[int], row: Floats) -> Number:
    terms = {column: value for column, value in zip(columns, row.tolist(), strict=False) if value}
    return weighted_sum((1.0, 1.0), (Linear(terms) if terms else 0.0, float(row[-1])))


def _form(products: Sequence[Product]) -> tuple[list[int], Floats] | None:
    """The symmetric matrix over the columns and 1."""
    lefts, rights = [times(each.weight, each.left) for each in products], [each.right for each in products]
    if len(columns := _columns(lefts + rights)) > _MOST_COLUMNS:
        return None
    matrix = (as_rows(lefts, columns).T @ as_rows(rights, columns)).toarray()
    return columns, (matrix + matrix.T) / 2


def _factor(matrix: Floats) -> Floats | None:
    """F with F'F equal to the matrix, if that is positive semidefinite."""
    diagonal = np.diag(matrix)
    if not np.isfinite(matrix).all() or (diagonal < 0).any() or matrix[diagonal == 0].any():
        return None
    if not diagonal.any():
        return np.zeros((0, len(matrix)))
    units = np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    scaled = matrix / np.outer(units, units)
    triangle, order, rank, _ = dpstrf(scaled, tol=1e-14)
    factor = np.zeros((rank, len(matrix)))
    factor[:, order - 1] = np.triu(triangle)[:rank]
    return factor * units if np.abs(factor.T @ factor - scaled).max() <= _LEFT_OVER else None
