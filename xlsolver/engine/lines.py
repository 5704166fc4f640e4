"""The rows or the columns of a matrix, in a form from which some can be picked quickly. A dense one is never copied."""

from typing import Any

import numpy as np

from xlsolver.matrix import Columns, Floats, Matrix

Lines = Any
"""A two-dimensional NumPy array or a SciPy sparse array, with one line a row."""


def rows_of(matrix: Matrix) -> Lines:
    return matrix.to_dense() if matrix.is_dense else matrix.to_scipy().tocsr()


def columns_of(matrix: Matrix) -> Lines:
    return (matrix.to_dense() if matrix.is_dense else matrix.to_scipy()).T


def as_matrix(lines: Lines) -> Matrix:
    if isinstance(lines, np.ndarray):
        return Matrix((lines.shape[0], lines.shape[1]), np.ascontiguousarray(lines))
    packed = lines.tocsc()
    packed.sort_indices()
    start, row = (part.astype(np.int32, copy=False) for part in (packed.indptr, packed.indices))
    return Matrix(packed.shape, Columns(start, row, packed.data))


def lengths(lines: Lines) -> Floats:
    """Euclidean, and 1 for an empty line."""
    if isinstance(lines, np.ndarray):
        squares = np.einsum("ij,ij->i", lines, lines)
    else:
        squares = lines.power(2) @ np.ones(lines.shape[1])
    return np.sqrt(np.where(squares > 0, squares, 1.0))
