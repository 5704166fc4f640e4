"""Solves with a basis of the columns [A, -I], in the user's units."""

import numpy as np

from xlsolver.engine.outcome import BASIC, Basis
from xlsolver.matrix import Floats
from xlsolver.program import Program


class BasisFactor:
    """`basic[i]` is the variable at position i of the basis B. The activity of row r is variable `columns + r`."""

    def __init__(self, program: Program, basis: Basis) -> None:
        self.basic = np.flatnonzero(basis == BASIC)
        self._matrix = np.hstack([program.matrix.to_dense(), -np.eye(len(program.rhs))])[:, self.basic]

    def solve(self, vector: Floats) -> Floats:
        """z with B·z = vector: from one entry a row to one a position."""
        return np.linalg.solve(self._matrix, vector).astype(np.float64)

    def solve_transposed(self, vector: Floats) -> Floats:
        """y with y·B = vector: from one entry a position to one a row."""
        return np.linalg.solve(self._matrix.T, vector).astype(np.float64)
