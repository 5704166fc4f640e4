"""Solves A·Θ·Aᵀ·y = r for one A and many diagonal Θ.

The Cholesky factor is slightly regularised, and leaves out the few columns that would fill it, which the
Sherman-Morrison-Woodbury formula puts back. Conjugate gradients on the true equations make up for both.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from xlsolver.engine.interior.cholesky import Cholesky, Pause
from xlsolver.engine.lines import Lines
from xlsolver.matrix import Floats

_MOST_APART = 200
# As shares of the diagonal. Without the columns kept apart, what is left may be singular, and needs more.
_FIRST_REGULARISATION, _REGULARISATION_WITH_APART, _LAST_REGULARISATION = 1e-14, 1e-11, 1e-4
_MOST_REFINEMENTS = 12
_SOLVES_PER_ITERATION = 8


class NormalEquations:
    def __init__(self, matrix: Lines, pause: Pause) -> None:
        self._is_full, self._is_apart = _long_columns(matrix)
        self._is_thin, columns = ~(self._is_full | self._is_apart), matrix.T
        self._cholesky = Cholesky(columns[self._is_thin], columns[self._is_full], pause)
        self._matrix: Lines = matrix.tocsr()[self._cholesky.order]
        self._transposed: Lines = self._matrix.T.tocsr()
        self._squares: Lines = self._matrix.power(2)
        self._apart: Floats = self._transposed[self._is_apart].toarray()
        self._regularisation = _REGULARISATION_WITH_APART if len(self._apart) else _FIRST_REGULARISATION

    def work(self) -> float:
        """Of one iteration, in the simplex method's units."""
        return (
            self._cholesky.work(_SOLVES_PER_ITERATION + len(self._apart) // 2)
            + self._apart.size * _SOLVES_PER_ITERATION
        )

    def factorise(self, weight: Floats) -> bool:
        """False if no fair amount of regularisation makes the matrix positive definite."""
        self._weight, diagonal = weight, self._squares @ weight
        while self._regularisation <= _LAST_REGULARISATION:
            added = np.where(diagonal > 0, self._regularisation * diagonal, 1.0)
            if self._cholesky.factorise(weight[self._is_thin], weight[self._is_full], added):
                return not len(self._apart) or self._put_back_long_columns()
            self._regularisation *= 30
        return False

    def _put_back_long_columns(self) -> bool:
        columns = self._apart * np.sqrt(self._weight[self._is_apart])[:, None]
        self._solved = np.array([self._cholesky.forward(column) for column in columns])
        self._capacitance, failed = lapack.dpotrf(np.eye(len(columns)) + self._solved @ self._solved.T)
        return not failed

    def _estimate(self, residual: Floats) -> Floats:
        vector = self._cholesky.forward(residual)
        if len(self._apart):
            vector -= lapack.dpotrs(self._capacitance, self._solved @ vector)[0] @ self._solved
        return self._cholesky.backward(vector)

    def solve(self, right_side: Floats, tolerance: float) -> Floats:
        """The best that a few steps reach, if they cannot bring every residual within `tolerance`."""
        residual = right_side[self._cholesky.order]
        y = best = direction = np.zeros(len(residual))
        least_error, fit = np.inf, np.inf
        for _ in range(_MOST_REFINEMENTS):
            estimate = self._estimate(residual)
            fit, last_fit = float(residual @ estimate), fit
            direction = estimate + fit / last_fit * direction
            change = self._matrix @ (self._weight * (self._transposed @ direction))
            if not (curvature := direction @ change) > 0:
                break
            y, residual = y + fit / curvature * direction, residual - fit / curvature * change
            error = np.abs(residual).max()
            if error < least_error:
                best, least_error = y, error
            if error <= tolerance or error > 10 * least_error:
                break
        answer = np.empty(len(best))
        answer[self._cholesky.order] = best
        return answer


def _long_columns(matrix: Lines) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Many well-filled columns make L dense anyway, and BLAS multiplies them out. A few long ones are kept apart."""
    count, rows = np.diff(matrix.indptr), matrix.shape[0]
    none, is_full = np.zeros(len(count), np.bool_), count > max(rows / 8, 10)
    if is_full.sum() > max(rows / 2, _MOST_APART):
        return is_full, none
    is_long = count > max(5 * math.sqrt(rows), 10 * matrix.nnz / max(len(count), 1))
    return none, is_long if rows > 500 and is_long.sum() <= _MOST_APART else none
