"""A linear program with labels, as the Python API shows it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence, Sized
from functools import cache
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from xlsolver import labels
from xlsolver.engine import driver
from xlsolver.engine.outcome import deadline_after
from xlsolver.errors import ModelError
from xlsolver.inputs import make_program, one_number, require_type
from xlsolver.matrix import Floats
from xlsolver.notes import Note, Noting
from xlsolver.program import NO_LIMIT, Program, Status
from xlsolver.solution import Sides, Solution, changeable

if TYPE_CHECKING:
    from xlsolver.analysis.curve import Curve
    from xlsolver.analysis.scenarios import Scenarios

_NAME_AN_ENGINE = 'Give its name, such as "auto".'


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


class Labels(Sequence[str]):
    """Labels that are spelt out only when one is asked for."""

    def __init__(self, count: int, spell: Callable[[], list[str]]) -> None:
        self._count, self._spell = count, cache(spell)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        return iter(self._spell())

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        return self._spell()[index]

    def __reduce__(self) -> tuple[type[list[str]], tuple[list[str]]]:
        return list, (self._spell(),)


class Model:
    """Optimise c·x + constant subject to A·x (relations) b and lower <= x <= upper.

    Arguments may be lists, NumPy arrays, SciPy sparse matrices or pandas objects, whose labels are kept and matched.
    `relations` is "<=", ">=" or "=", and `integer` is true or false; these and the bounds are one for each, or one for
    all. `sense` is "min" or "max". `variables` and `constraints` are labels.
    """

    nonlinearity = ""
    """For a workbook's model that is not linear, a sentence that says which cell makes it so."""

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
        program = make_program(**given, sense=sense, constant=constant)
        variables = own_variables if variables is None else variables
        constraints = own_constraints if constraints is None else constraints
        for name, names, count in (
            ("variables", variables, len(program.cost)),
            ("constraints", constraints, len(program.rhs)),
        ):
            require_type(name, names, Sized | None, "Give a list of labels.")
            if names is not None and len(names) != count:
                raise ModelError(f"{name} has {len(names)} labels but the model calls for {count}. Give one for each.")
        self._hold(program, variables, constraints, None)

    @classmethod
    def from_program(
        cls,
        program: Program,
        variables: Sequence[Hashable] | None = None,
        constraints: Sequence[Hashable] | None = None,
        sides: Sides | None = None,
    ) -> Model:
        """For readers and builders, whose arrays are already checked.

        Variables and rows past the last label are the builder's own aids: solved, but never shown or changed.
        """
        model = cls.__new__(cls)
        model._hold(program, variables, constraints, sides)
        return model

    def _hold(
        self,
        program: Program,
        variables: Sequence[Hashable] | None,
        constraints: Sequence[Hashable] | None,
        sides: Sides | None,
    ) -> None:
        self.program = program
        self.sides = sides
        self.notes: list[Note] = []
        self.variables = _labels(variables, "x", len(program.cost))
        self.constraints = _labels(constraints, "row", len(program.rhs))

    def __repr__(self) -> str:
        sense = "max" if self.program.maximise else "min"
        return f"Model({sense}, {len(self.variables)} variables, {len(self.constraints)} constraints)"

    def solve(
        self, engine: str = "auto", *, time_limit: float | None = None, start: Solution | None = None
    ) -> Solution:
        """The optimum, or the status that says why there is none, by the named `engine` and in `time_limit` seconds.

        `start` is the solution of a similar model of the same shape, from whose basis this solve sets out.
        """
        if type(engine) is not str or start is not None:
            require_type("engine", engine, str, _NAME_AN_ENGINE)
            require_type("start", start, Solution | None, "Give the solution of a similar model.")
        if start is not None and start.program.matrix.shape != self.program.matrix.shape:
            raise ModelError("start is the solution of a model of another size. Leave it out.")
        basis = None if start is None else start.outcome.basis
        with Noting() as notes:
            outcome = driver.solve(self.program, engine, start=basis, deadline=deadline_after(time_limit))
        if outcome.status is Status.ERROR and outcome.message != driver.OUT_OF_MEMORY:
            outcome = outcome._replace(message=f"{outcome.message} {self._largest_number()}".rstrip())
        return Solution(self.program, outcome, self.variables, self.constraints, self.sides, self.notes + notes)

    def require_linear(self, purpose: str) -> None:
        """Raises ModelError if the model is not linear. `purpose` starts its sentence."""
        if self.nonlinearity:
            raise ModelError(
                f"{purpose} needs a linear model. {self.nonlinearity} It can be solved, and its input cells can be "
                "varied in scenarios and sweeps."
            )

    def varied(self, cost: Floats, rhs: Floats) -> Model:
        """The same model with these in its program."""
        offsets = changeable(self)[1].offsets()
        shown = self.sides and self.sides._replace(rhs=rhs[: len(offsets)] - offsets)
        return Model.from_program(self.program._replace(cost=cost, rhs=rhs), self.variables, self.constraints, shown)

    def is_same(self, other: Model) -> bool:
        """Whether the two have the same numbers."""

        def parts(program: Program) -> list[Any]:
            return [*(part for part in program if part is not program.matrix), *program.matrix.columns]

        return all(map(np.array_equal, parts(self.program), parts(other.program)))

    def _largest_number(self) -> str:
        """Where to look first when rounding has defeated every method."""
        program, (row, column, value) = self.program, self.program.matrix.triplets()
        limits = np.where(program.rhs * program.relations > -NO_LIMIT, program.rhs, 0.0)
        numbers = np.r_[value, program.cost, limits]
        place = int(np.abs(numbers).argmax())
        try:
            if place < len(value):
                where = f"the coefficient of {self.variables[column[place]]} in {self.constraints[row[place]]}"
            elif (variable := place - len(value)) < len(program.cost):
                where = f"the objective coefficient of {self.variables[variable]}"
            else:
                where = f"the right-hand side of {self.constraints[variable - len(program.cost)]}"
        except IndexError:
            # It belongs to a builder's own aid, which the user never sees.
            return ""
        return f"The largest is {numbers[place]:.6G}, {where}."

    def solve_many(
        self, b: Any = None, c: Any = None, engine: str = "auto", *, time_limit: float | None = None, plans: bool = True
    ) -> Scenarios:
        """Solves once for each row of `b`, of `c`, or of both together, setting out from the model's own optimum.

        The columns of a DataFrame, or the keys of a dict, are matched by label; entries left out stay as they are.
        `time_limit` is for all scenarios. With `plans` false, `x` is not kept, which saves memory.
        """
        from xlsolver.analysis.arguments import scenario_names
        from xlsolver.analysis.scenarios import Scenarios, solve_all

        require_type("engine", engine, str, _NAME_AN_ENGINE)
        require_type("plans", plans, int | np.bool_, "Give True or False.")
        self.require_linear("solve_many")
        cost_vector, rhs_vector = changeable(self)
        rhs, costs = (None if b is None else rhs_vector.table(b)), (None if c is None else cost_vector.table(c))
        counts = {len(table) for table in (rhs, costs) if table is not None}
        if len(counts) != 1:
            fault = "b and c have different numbers of rows" if counts else "Neither b nor c is given"
            raise ModelError(f"{fault}. Give b, c or both, with one row for each scenario.")
        names, order = scenario_names(b, c, counts.pop())
        costs = costs if costs is None or order is None else costs[order]
        kept = self.variables if plans else []
        return Scenarios(
            *solve_all(self.program, rhs, costs, len(kept), engine, deadline_after(time_limit)), kept, names
        )

    def sweep(
        self,
        *,
        b: Any = None,
        c: Any = None,
        low: float | None = None,
        high: float | None = None,
        time_limit: float | None = None,
    ) -> Curve:
        """The exact objective as one right-hand side or one cost, given by label or position, runs from low to high.

        Given a vector or a dict instead, the curve is over t, where t times that direction is added to b or to c.
        """
        from xlsolver.analysis.parametric import line_of, trace

        self.require_linear("An exact curve")
        if (b is None) == (c is None):
            raise ModelError("Give either b or c to sweep. If both move, the objective is no longer piecewise linear.")
        if self.program.integer is not None:
            raise ModelError("A model with whole numbers has no exact curve. Use solve_many on a grid of values.")
        low, high = one_number("low", low, -math.inf), one_number("high", high, math.inf)
        if not (low < high):
            raise ModelError(f"low is {low} and high is {high}. Make low the smaller.")
        cost_vector, rhs_vector = changeable(self)
        line = line_of(cost_vector, c, moves_costs=True) if b is None else line_of(rhs_vector, b, moves_costs=False)
        return trace(self.program, line, low, high, deadline_after(time_limit))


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
    """As `Model` and `Model.solve`. Bad input raises ModelError; a model with no answer is a status."""
    return Model(c, A, b, relations, sense, lower, upper, integer).solve(engine, time_limit=time_limit)


def _labels(given: Sequence[Hashable] | None, prefix: str, count: int) -> Sequence[Hashable]:
    if given is None:
        return Numbered(prefix, count)
    return given if isinstance(given, Numbered | Labels) else list(given)
