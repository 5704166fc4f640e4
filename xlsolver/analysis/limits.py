"""Everything that restricts a plan, in one numbering: the rows, the lower bounds, the upper bounds, whole numbers."""

from collections.abc import Hashable, Sequence
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from xlsolver.analysis.vertex import Mask
from xlsolver.matrix import Floats
from xlsolver.program import RELATION_SIGNS, Program

_Entry = TypeVar("_Entry")
Kind = Literal["constraint", "lower", "upper", "integer"]


class Limit(NamedTuple):
    name: str
    """A constraint's label, or such as "Credit <= 100"."""
    kind: Kind
    position: int
    """Of the constraint or the variable, from 0."""
    relation: str
    value: float
    """The right-hand side or the bound. NaN for a whole-number requirement."""

    def among(self, per_variable: Sequence[_Entry], per_constraint: Sequence[_Entry]) -> _Entry:
        """The entry, such as a cell, of the variable or the constraint that this limits."""
        return (per_constraint if self.kind == "constraint" else per_variable)[self.position]


class Limits:
    def __init__(
        self, program: Program, variables: Sequence[Hashable], constraints: Sequence[Hashable], shown_rhs: Floats
    ) -> None:
        self._shown_rhs = shown_rhs
        self.program, self.variables, self.constraints = program, variables, constraints
        rows, columns = program.matrix.shape
        labelled = np.arange(columns) < len(variables)
        self.own = all_limits(program) & np.concatenate([np.arange(rows) < len(constraints), *[labelled] * 3])
        """The limits that the user wrote. Those of unlabelled rows and variables are a reader's aids."""

    def __getitem__(self, number: int) -> Limit:
        program = self.program
        rows, columns = program.matrix.shape
        if number < rows:
            sign = RELATION_SIGNS[int(program.relations[number])]
            return Limit(str(self.constraints[number]), "constraint", number, sign, float(self._shown_rhs[number]))
        group, position = divmod(number - rows, columns)
        name = self.variables[position]
        if group == 2:
            return Limit(f"{name} is a whole number", "integer", position, "", np.nan)
        sign, bound = ("<=", program.upper[position]) if group else (">=", program.lower[position])
        return Limit(f"{name} {sign} {bound + 0.0:.15g}", "upper" if group else "lower", position, sign, float(bound))


def all_limits(program: Program) -> Mask:
    """Which numbers stand for a limit that the program has."""
    whole = np.zeros(len(program.cost), np.bool_) if program.integer is None else program.integer
    rows = np.ones(len(program.rhs), np.bool_)
    return np.concatenate([rows, np.isfinite(program.lower), np.isfinite(program.upper), whole])


def split(limits: Mask, program: Program) -> list[Mask]:
    """Views of the four groups."""
    rows, columns = program.matrix.shape
    return np.split(limits, [rows, rows + columns, rows + 2 * columns])
