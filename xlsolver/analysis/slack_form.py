"""The program as A·x - s = b, where every limit is a bound, and the small programs that look around an optimum.

The cone of a plan holds the directions in which it can move. The face of some duals holds the plans that they prove
optimal. Solving over each in turn follows the objective exactly, whatever the degeneracy: see Roos, Terlaky and Vial,
Interior Point Methods for Linear Optimization, on parametric analysis.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlsolver.analysis.resolving import optimum, resolve
from xlsolver.analysis.vertex import Sides, Vertex
from xlsolver.engine.outcome import AT_LOWER, BASIC, Basis, Outcome
from xlsolver.matrix import Columns, Floats, Matrix
from xlsolver.program import EQUAL, Program, Status


class Slope(NamedTuple):
    """The objective's rate of change as the right-hand sides start to move, and the duals that give it."""

    rate: float
    priced: Sides
    basis: Basis


def with_columns(matrix: Matrix, added: Matrix) -> Matrix:
    left, right = matrix.columns, added.columns
    joined = Columns(
        np.concatenate([left.start, right.start[1:] + left.start[-1]]),
        np.concatenate([left.row, right.row]),
        np.concatenate([left.value, right.value]),
    )
    return Matrix((matrix.shape[0], matrix.shape[1] + added.shape[1]), joined)


def with_entries(
    matrix: Matrix, shape: tuple[int, int], rows: ArrayLike, columns: ArrayLike, values: ArrayLike
) -> Matrix:
    row, column, value = matrix.triplets()
    return Matrix.from_triplets(shape, np.append(row, rows), np.append(column, columns), np.append(value, values))


def with_row(program: Program, row: Floats, relation: int, rhs: float) -> Program:
    rows, columns = program.matrix.shape
    added = np.flatnonzero(row)
    return program._replace(
        matrix=with_entries(program.matrix, (rows + 1, columns), np.full(len(added), rows), added, row[added]),
        rhs=np.append(program.rhs, rhs),
        relations=np.append(program.relations, np.int8(relation)),
    )


def with_step(program: Program, direction: Floats, low: float, high: float) -> Program:
    """Maximises a last variable t, between `low` and `high`, that moves the right-hand sides by t·direction."""
    return program._replace(
        cost=np.append(np.zeros(len(program.cost)), 1.0),
        maximise=True,
        matrix=with_columns(program.matrix, Matrix((len(direction), 1), -direction[:, None])),
        lower=np.append(program.lower, low),
        upper=np.append(program.upper, high),
        constant=0.0,
    )


class SlackForm:
    """Its variables are in the order of a basis of the original, so that basis serves here too."""

    def __init__(self, original: Program, deadline: float = math.inf) -> None:
        self.rows, self.columns = original.matrix.shape
        self.width = self.rows + self.columns
        self.deadline = deadline
        each = np.arange(self.rows)
        slacks = Matrix.from_triplets((self.rows, self.rows), each, each, np.full(self.rows, -1.0))
        row_lower, row_upper = original.row_bounds()
        self.program = Program(
            self.padded(original.cost),
            with_columns(original.matrix, slacks),
            original.rhs,
            np.full(self.rows, EQUAL, np.int8),
            original.maximise,
            np.concatenate([original.lower, row_lower - original.rhs]),
            np.concatenate([original.upper, row_upper - original.rhs]),
        )

    def padded(self, per_variable: Floats) -> Floats:
        return np.concatenate([per_variable, np.zeros(self.rows)])

    def face(self, priced: Sides) -> Program:
        lower, upper = self.program.lower, self.program.upper
        return self.program._replace(
            lower=np.where(priced.upper, upper, lower), upper=np.where(priced.lower, lower, upper)
        )

    def cone(self, touching: Sides) -> Program:
        return self.program._replace(
            rhs=np.zeros(self.rows),
            lower=np.where(touching.lower, 0.0, -np.inf),
            upper=np.where(touching.upper, 0.0, np.inf),
        )

    def solve(self, program: Program, basis: Basis | None) -> Outcome:
        """`program` may have further columns or rows. They start outside the basis, and with a basic slack."""
        if basis is None:
            return resolve(program, None, self.deadline)
        rows, columns = program.matrix.shape
        added = np.repeat([AT_LOWER, BASIC], [columns - self.width + self.rows, rows - self.rows])
        return resolve(program, np.concatenate([basis, added]), self.deadline)

    def basis_of(self, outcome: Outcome) -> Basis:
        """For a program of this form's own size. A row in the basis gives its place to its slack."""
        assert outcome.basis is not None
        basis = outcome.basis[: self.width].copy()
        basis[self.columns :][outcome.basis[self.width :] == BASIC] = BASIC
        return basis

    def touching(self, vertex: Vertex) -> Sides:
        """Which of this form's own bounds a vertex of one of its faces is on."""
        value, noise = vertex.value[: self.width], vertex.noise[: self.width]
        return Sides(value - self.program.lower <= noise, self.program.upper - value <= noise)

    def slope(self, touching: Sides, basis: Basis, direction: Floats) -> Slope | None:
        """None if the least move in this direction leaves no plan."""
        cone = self.cone(touching)._replace(rhs=direction)
        outcome = self.solve(cone, basis)
        if outcome.status is Status.INFEASIBLE:
            return None
        vertex = Vertex(cone, optimum(outcome))
        is_noise = abs(outcome.objective) <= np.abs(cone.cost) @ vertex.noise[: self.width]
        return Slope(0.0 if is_noise else outcome.objective, vertex.priced.first(self.width), self.basis_of(outcome))

    def reach(self, slope: Slope, direction: Floats, low: float, high: float) -> tuple[Program, Outcome]:
        """Finds the largest step along `direction`, known to be `low` or more, at which the slope still holds."""
        program = with_step(self.face(slope.priced), direction, low, high)
        outcome = self.solve(program, slope.basis)
        return program, outcome if outcome.status is Status.UNBOUNDED else optimum(outcome)
