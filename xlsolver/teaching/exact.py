"""Floats as the fractions that they stand for, and a model made of them."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.model import Model

ZERO, ONE = Fraction(0), Fraction(1)
Vector = tuple[Fraction, ...]

_EXCEL_DIGITS = 15
# Each of these two is simple enough that fewer than 1 in 1,000 arbitrary floats lie as close to one by chance.
_SHORT_DIGITS = 8
_SIMPLE_RATIO = 10**10  # numerator times denominator
# What a subtraction such as 1000.01 - 1000 leaves behind: as a share of the result, and at most.
_NOISE_SHARE, _NOISE = 2e-12, 1e-9
_ROUNDING_ULPS, _RUN_OF_ZEROS = 4, 2
# Of 0.1 + 0.2 - 0.3, only a few binary digits remain.
_REMNANT, _REMNANT_BITS = 1e-12, 4


@lru_cache(maxsize=4096)
def exact(number: float) -> Fraction:
    """1.01 is 101/100, and so is 1.0100000000000002. What =1/3 gives is 1/3. Anything else keeps all its digits."""
    shown = Decimal(repr(number := float(number)))
    digits = len(shown.normalize().as_tuple().digits)
    if digits <= _SHORT_DIGITS or number.is_integer():
        return Fraction(shown)
    odd_part, power_of_two = abs(number).as_integer_ratio()
    if abs(number) < _REMNANT and odd_part.bit_length() <= _REMNANT_BITS:
        return ZERO
    computed = digits > _EXCEL_DIGITS
    rounding = _ROUNDING_ULPS * math.ulp(number) if computed else 0.0
    # Digits that could have been typed are noise only if they come from the float's very last binary digit.
    noise = min(_NOISE_SHARE * abs(number), _NOISE, math.inf if computed else 1 / power_of_two)
    if abs(float(short := f"{number:.{_SHORT_DIGITS}g}") - number) <= noise:
        return Fraction(short)
    ratio = Fraction(number).limit_denominator(int(math.sqrt(_SIMPLE_RATIO / max(abs(number), 1e-9))) + 1)
    is_simple = abs(ratio.numerator) * ratio.denominator <= _SIMPLE_RATIO
    if is_simple and (f"{float(ratio):.15g}" == f"{number:.15g}" or abs(float(ratio) - number) <= rounding):
        return ratio
    for kept in range(_SHORT_DIGITS + 1, _EXCEL_DIGITS if computed else 0):
        # A run of zeros or nines marks where the meant digits end.
        trimmed, run = f"{number:.{kept}g}", 10.0 ** (shown.adjusted() + 1 - kept - _RUN_OF_ZEROS)
        if abs(float(trimmed) - number) <= max(rounding, min(noise, run)):
            return Fraction(trimmed)
    return Fraction(shown)


def fraction(name: str, value: object) -> Fraction:
    """A number from Python: a float, an int, a Fraction, a Decimal, or text such as "3/2"."""
    try:
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, str) and "/" in value:
            return Fraction(value)
        if isinstance(value, numbers.Real | Decimal | str) and math.isfinite(float(value)):
            return exact(float(value))
    except (ValueError, ZeroDivisionError):
        pass
    raise ModelError(f'{name} is {value!r}. Give a number, or a fraction such as "3/2".')


class ExactModel(NamedTuple):
    """A Model in fractions. A bound of None is no limit."""

    cost: Vector
    rows: tuple[dict[int, Fraction], ...]
    """The nonzeros of each constraint, by variable."""
    relations: tuple[int, ...]
    rhs: Vector
    maximise: bool
    lower: tuple[Fraction | None, ...]
    upper: tuple[Fraction | None, ...]
    constant: Fraction
    variables: tuple[str, ...]
    constraints: tuple[str, ...]

    @property
    def sense(self) -> int:
        """What the objective is multiplied by to make it one to minimise."""
        return -1 if self.maximise else 1

    def objective(self, plan: Vector) -> Fraction:
        return sum((cost * value for cost, value in zip(self.cost, plan, strict=True)), self.constant)

    def reduced_costs(self, duals: Vector) -> Vector:
        reduced = list(self.cost)
        for row, dual in zip(self.rows, duals, strict=True):
            for variable, entry in row.items():
                reduced[variable] -= dual * entry
        return tuple(reduced)


def exact_model(model: Model) -> ExactModel:
    model.require_linear("Showing the steps")
    program = model.program
    rows: tuple[dict[int, Fraction], ...] = tuple({} for _ in program.rhs)
    for row, column, value in zip(*(part.tolist() for part in program.matrix.triplets()), strict=True):
        if entry := exact(value):
            rows[row][column] = entry
    lower, upper = (
        tuple(exact(bound) if math.isfinite(bound) else None for bound in bounds.tolist())
        for bounds in (program.lower, program.upper)
    )
    variables, constraints = (
        tuple(" ".join(str(label).split()) for label in labels) for labels in (model.variables, model.constraints)
    )
    return ExactModel(
        tuple(map(exact, program.cost.tolist())),
        rows,
        tuple(program.relations.tolist()),
        tuple(map(exact, program.rhs.tolist())),
        program.maximise,
        lower,
        upper,
        exact(program.constant),
        variables,
        constraints,
    )
