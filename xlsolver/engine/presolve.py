"""Solves what is left of a program once the easy rows and variables are taken out, and finishes on the original."""

import numpy as np

from xlsolver.engine import jit
from xlsolver.engine.kernels.presolve.state import Presolve
from xlsolver.engine.outcome import AT_LOWER, Basis, Outcome, Solve
from xlsolver.matrix import Columns, Floats, Matrix
from xlsolver.program import Program, Status

# If more than this share of the rows and of the columns is left, the last step would cost more than was saved.
_WORTHWHILE = 0.95


class Presolved:
    def __init__(self, program: Program) -> None:
        self._program, self._kernels = program, jit.require("presolve")
        entries = program.matrix.columns
        self._space = self._kernels.workspace(Presolve, self._kernels.lay_out, *program.matrix.shape, len(entries.row))
        cost = -program.cost if program.maximise else program.cost
        vectors = (cost, program.lower, program.upper, program.rhs, program.relations)
        self._kernels.load(self._space, *map(np.ascontiguousarray, (*entries, *vectors)))
        self.rows, self.columns, self._entries, self.is_infeasible = self._kernels.simplify(self._space)

    def apply(self) -> Program:
        """A minimum, whose objective may differ from the original's by a constant."""
        rows, columns = self.rows, self.columns
        entries = Columns(np.empty(columns + 1, np.int32), np.empty(self._entries, np.int32), np.empty(self._entries))
        (cost, lower, upper), rhs, relations = np.empty((3, columns)), np.empty(rows), np.empty(rows, np.int8)
        self._kernels.unload(self._space, *entries, cost, lower, upper, rhs, relations)
        return Program(cost, Matrix((rows, columns), entries), rhs, relations, False, lower, upper)

    def invert_basis(self, duals: Floats, basis: Basis) -> Basis:
        return self._restore(1.0, duals, basis)[1]

    def invert_proof(self, ray: Floats) -> Floats:
        weights = self._restore(0.0, ray, np.full(self.columns + self.rows, AT_LOWER, np.int8))[0]
        return weights / float(np.abs(weights).max())

    def _restore(self, cost_weight: float, duals: Floats, basis: Basis) -> tuple[Floats, Basis]:
        rows, columns = self._program.matrix.shape
        all_duals, all_states = np.empty(rows), np.empty(columns + rows, np.int8)
        self._kernels.restore(self._space, cost_weight, duals, basis, all_duals, all_states)
        return all_duals, all_states


def solve(program: Program, inner: Solve, finish: Solve, engine: str) -> Outcome:
    """`finish` is a simplex method, for the original. `engine` is named if presolve settles the matter alone."""
    presolved, (rows, columns) = Presolved(program), program.matrix.shape
    if presolved.is_infeasible:
        return Outcome(Status.INFEASIBLE, engine, ray=presolved.invert_proof(np.zeros(presolved.rows)))
    if presolved.rows > _WORTHWHILE * rows and presolved.columns > _WORTHWHILE * columns:
        return inner(program, None)
    part = inner(presolved.apply(), None)
    if part.status is Status.INFEASIBLE and part.ray is not None:
        return part._replace(ray=presolved.invert_proof(part.ray), basis=None)
    if part.status not in (Status.OPTIMAL, Status.UNBOUNDED):
        return part._replace(basis=None)
    duals = np.zeros(presolved.rows) if part.duals is None else part.duals
    whole = finish(program, None if part.basis is None else presolved.invert_basis(duals, part.basis))
    return whole._replace(
        engine=part.engine, message=whole.message or part.message, iterations=part.iterations + whole.iterations
    )
