"""Hands a program to the simplex kernels."""

from typing import Any

import numpy as np
from numpy import ascontiguousarray as plain
from numpy.typing import NDArray

from xlsolver.engine import jit
from xlsolver.engine.kernels.simplex.given import Given
from xlsolver.engine.kernels.simplex.state import Simplex
from xlsolver.engine.outcome import Basis
from xlsolver.matrix import Columns
from xlsolver.program import Program

_NO_COLUMNS = Columns(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))
_NO_BASIS = np.zeros(0, np.int8)
_MOST_ROOM = 2**31 - 1
# Memory that is never touched costs nothing, so the factors are given room for far more fill than is usual.
_FILL_PER_ROW = 300
_MOST_FILL = 4_000_000


class Binding:
    """The kernels, and `given`, their view of the program. It keeps alive the arrays at which that view points."""

    def __init__(
        self,
        program: Program,
        *,
        with_matrix: bool = True,
        kernels: jit.Kernels | None = None,
        at_any_speed: bool = False,
    ) -> None:
        self.rows, self.columns = rows, columns = program.matrix.shape
        start, row, value = program.matrix.columns if with_matrix else _NO_COLUMNS
        self.nonzeros = len(value)
        load = jit.load if at_any_speed else jit.require
        self.kernels = kernels = kernels or load("simplex", tiny=jit.is_tiny(rows, columns, len(value)))
        self._matrix = plain(start, np.int32), plain(row, np.int32), plain(value, float)
        self._numbers = (
            plain(program.cost, float),
            plain(program.rhs, float),
            plain(program.relations, np.int8),
            plain(program.lower, float),
            plain(program.upper, float),
        )
        cost, rhs, relations, lower, upper = self._numbers
        # Compiled code checks no index.
        if not (len(cost) == len(lower) == len(upper) == columns and len(rhs) == len(relations) == rows):
            raise ValueError("The program's arrays do not fit its matrix.")
        self.given = kernels.record(Given)
        kernels.give_matrix(self.given, rows, columns, *self._matrix)
        kernels.give_numbers(self.given, *self._numbers, -1.0 if program.maximise else 1.0, float(program.constant))

    def workspace(self, start: Basis | None, attempt: int = 0) -> Any:
        """The scaled model with a factorised basis. Each further attempt gives the factors four times the room."""
        kernels, rows = self.kernels, self.rows
        room = min(2 * self.nonzeros + min(_FILL_PER_ROW * rows, _MOST_FILL), 4 * rows * rows) + 16 * rows + 256
        room <<= 2 * attempt
        if room > _MOST_ROOM:
            raise MemoryError("The factors of the basis are too large.")
        workspace = kernels.workspace(Simplex, kernels.lay_out, rows, self.columns, self.nonzeros, room, is_roomy=True)
        states = _NO_BASIS if start is None else sized(start, rows + self.columns, np.int8)
        kernels.set_up(workspace, self.given, states, start is not None)
        return workspace

    def factorised(self, basis: Basis) -> tuple[Any, bool]:
        """A workspace, and whether `basis` was regular. If not, it has been mended."""
        attempt = 0
        while True:
            workspace = self.workspace(basis, attempt)
            had_room, was_basis = self.kernels.read_factor(workspace)
            if had_room:
                return workspace, was_basis
            attempt += 1


def sized(vector: NDArray[Any] | None, length: int, dtype: type = float) -> NDArray[Any]:
    """The vector as the kernels need it."""
    if vector is None or len(vector) != length:
        raise ValueError("A vector is missing, or does not fit the program.")
    return plain(vector, dtype)
