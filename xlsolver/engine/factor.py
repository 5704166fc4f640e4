"""Solves with a basis of the columns [A, -I], in the user's units."""

from typing import Any

import numpy as np

from xlsolver.engine import jit
from xlsolver.engine.binding import Binding, sized
from xlsolver.engine.outcome import BASIC, Basis
from xlsolver.matrix import Floats
from xlsolver.program import Program

_SINGULAR = "The basis is singular."


class BasisFactor:
    """`basic[i]` is the variable at position i of the basis B. The activity of row r is variable `columns + r`."""

    def __init__(self, program: Program, basis: Basis) -> None:
        self.basic = np.flatnonzero(basis == BASIC)
        self._factors: _ByKernels | _ByScipy
        try:
            self._factors = _ByKernels(program, basis)
        except jit.NoFastCode:
            self._factors = _ByScipy(program, basis)

    def solve(self, vector: Floats) -> Floats:
        """z with B·z = vector: from one entry a row to one a position."""
        return self._factors.solve(sized(vector, len(self.basic)))

    def solve_transposed(self, vector: Floats) -> Floats:
        """y with y·B = vector: from one entry a position to one a row."""
        return self._factors.solve_transposed(sized(vector, len(self.basic)))


class _ByKernels:
    def __init__(self, program: Program, basis: Basis) -> None:
        binding = Binding(program)
        self._kernels = binding.kernels
        self._workspace, was_basis = binding.factorised(basis)
        if not was_basis:
            raise np.linalg.LinAlgError(_SINGULAR)
        basic = np.empty(binding.rows, np.int32)
        self._kernels.read_basic(self._workspace, basic)
        self._rows = np.argsort(basic)

    def solve(self, vector: Floats) -> Floats:
        solved = vector.copy()
        self._kernels.solve_unscaled(self._workspace, solved, False)
        return solved[self._rows]

    def solve_transposed(self, vector: Floats) -> Floats:
        solved = np.empty(len(vector))
        solved[self._rows] = vector
        self._kernels.solve_unscaled(self._workspace, solved, True)
        return solved


class _ByScipy:
    def __init__(self, program: Program, basis: Basis) -> None:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        whole = sparse.hstack([program.matrix.to_scipy(), -sparse.eye_array(len(program.rhs))], format="csc")
        try:
            self._factors: Any = splu(whole[:, np.flatnonzero(basis == BASIC)])
        except (RuntimeError, ValueError) as error:
            raise np.linalg.LinAlgError(_SINGULAR) from error

    def solve(self, vector: Floats) -> Floats:
        return np.asarray(self._factors.solve(vector), np.float64)

    def solve_transposed(self, vector: Floats) -> Floats:
        return np.asarray(self._factors.solve(vector, "T"), np.float64)
