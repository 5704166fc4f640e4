"""Solves with a basis of the columns [A, -I], in the user's units."""

import numpy as np

from xlsolver.engine.binding import Binding, sized
from xlsolver.engine.outcome import Basis
from xlsolver.matrix import Floats
from xlsolver.program import Program


class BasisFactor:
    """`basic[i]` is the variable at position i of the basis B. The activity of row r is variable `columns + r`."""

    def __init__(self, program: Program, basis: Basis) -> None:
        binding = Binding(program)
        self._kernels = binding.kernels
        self._workspace, was_basis = binding.factorised(basis)
        if not was_basis:
            raise np.linalg.LinAlgError("The basis is singular.")
        basic = np.empty(binding.rows, np.int32)
        self._kernels.read_basic(self._workspace, basic)
        self._rows = np.argsort(basic)
        self.basic = basic[self._rows].astype(np.intp)

    def solve(self, vector: Floats) -> Floats:
        """z with B·z = vector: from one entry a row to one a position."""
        solved = sized(vector, len(self.basic)).copy()
        self._kernels.solve_unscaled(self._workspace, solved, False)
        return solved[self._rows]

    def solve_transposed(self, vector: Floats) -> Floats:
        """y with y·B = vector: from one entry a position to one a row."""
        solved = np.empty(len(self.basic))
        solved[self._rows] = vector
        self._kernels.solve_unscaled(self._workspace, solved, True)
        return solved
