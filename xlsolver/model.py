"""A linear program with labels, as the Python API shows it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any, overload

from xlsolver import labels
from xlsolver.engine import driver
from xlsolver.engine.outcome import deadline_after
from xlsolver.errors import ModelError
from xlsolver.inputs import make_program
from xlsolver.program import Program
from xlsolver.solution import Solution


class Numbered(Sequence[str]):
    """The labels x1, x2…, made on demand: a million of them would take longer than the solve."""

    def __init__(self, prefix: str, count: int) -> None:
        self._prefix = prefix
        self._numbers = range(1, count + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [f"{self._prefix}{number}" for number in self._numbers[index]]
        return f"{self._prefix}{self._numbers[index]}"

    def __repr__(self) -> str:
        return repr(self[:])


class Model:
    """Optimise c·x + constant subject to A·x (relations) b and lower <= x <= upper.

    Arguments may be lists, NumPy arrays, SciPy sparse matrices or pandas objects, whose labels are kept and matched.
    """

    def __init__(
        self,
        c: Any,
        A: Any,
        b: Any,
        relations: Any = "<=",
        sense: str = "min",
        lower: Any = 0.0,
        upper: Any = math.inf,
        integer: Any = False,
        *,
        constant: float = 0.0,
        variables: Sequence[Hashable] | None = None,
        constraints: Sequence[Hashable] | None = None,
    ) -> None:
        given = {"c": c, "A": A, "b": b, "relations": relations, "lower": lower, "upper": upper, "integer": integer}
        own_variables, own_constraints = labels.line_up(given)
        self._hold(
            make_program(**given, sense=sense, constant=constant),
            own_variables if variables is None else variables,
            own_constraints if constraints is None else constraints,
        )

    @classmethod
    def from_program(
        cls,
        program: Program,
        variables: Sequence[Hashable] | None = None,
        constraints: Sequence[Hashable] | None = None,
    ) -> Model:
        """For readers and builders, whose arrays are already checked."""
        model = cls.__new__(cls)
        model._hold(program, variables, constraints)
        return model

    def _hold(
        self, program: Program, variables: Sequence[Hashable] | None, constraints: Sequence[Hashable] | None
    ) -> None:
        self.program = program
        self.variables = _labels("variables", variables, "x", len(program.cost))
        self.constraints = _labels("constraints", constraints, "row", len(program.rhs))

    def __repr__(self) -> str:
        sense = "max" if self.program.maximise else "min"
        return f"Model({sense}, {len(self.variables)} variables, {len(self.constraints)} constraints)"

    def solve(
        self, engine: str = "auto", *, time_limit: float | None = None, start: Solution | None = None
    ) -> Solution:
        """`start` is the solution of a similar model of the same shape, from whose basis this solve sets out."""
        if start is not None and start.program.matrix.shape != self.program.matrix.shape:
            raise ModelError("start is the solution of a model of another size. Leave it out.")
        basis = None if start is None else start.outcome.basis
        outcome = driver.solve(self.program, engine, start=basis, deadline=deadline_after(time_limit))
        return Solution(self.program, outcome, self.variables, self.constraints)


def solve(
    c: Any,
    A: Any,
    b: Any,
    relations: Any = "<=",
    sense: str = "min",
    lower: Any = 0.0,
    upper: Any = math.inf,
    integer: Any = False,
    engine: str = "auto",
    *,
    time_limit: float | None = None,
) -> Solution:
    """Builds a Model and solves it. Bad input raises ModelError; a model with no answer is a status."""
    return Model(c, A, b, relations, sense, lower, upper, integer).solve(engine, time_limit=time_limit)


def _labels(name: str, given: Sequence[Hashable] | None, prefix: str, count: int) -> Sequence[Hashable]:
    if given is None:
        return Numbered(prefix, count)
    if len(given) != count:
        raise ModelError(f"{name} has {len(given)} labels but the model calls for {count}. Give one for each.")
    return given if isinstance(given, Numbered) else list(given)
