"""Functions of single numbers: roots, logarithms, trigonometry, the normal distribution and rounding."""

import math
from collections.abc import Callable

from xlsolver.expressions.linear import Number, difference, times
from xlsolver.expressions.operations import pieces, smooth
from xlsolver.expressions.operations.definition import Operation
from xlsolver.formulas.functions.spec import Definition, Function
from xlsolver.formulas.operators import add, divide, multiply, subtract
from xlsolver.formulas.tracing import absolute, applied, compared
from xlsolver.formulas.values import Scalar, float_of, number_of, truth_of, whole_of


def _of(operation: Operation) -> Callable[..., Number]:
    return lambda *arguments: applied(operation, *map(number_of, arguments))


logarithm, exponential, square_root = _of(smooth.LOGARITHM), _of(smooth.EXPONENTIAL), _of(smooth.SQUARE_ROOT)
positive, _floor = _of(smooth.POSITIVE), _of(pieces.FLOOR)


def _normal(x: Scalar, mean: Scalar, deviation: Scalar, is_cumulative: Scalar) -> Number:
    score = divide(subtract(x, mean), spread := positive(deviation))
    if truth_of(is_cumulative):
        return applied(smooth.NORMAL_PROBABILITY, score)
    return divide(applied(smooth.NORMAL_DENSITY, score), spread)


def _normal_quantile(probability: Scalar, mean: Scalar, deviation: Scalar) -> Number:
    return add(mean, multiply(positive(deviation), _of(smooth.NORMAL_QUANTILE)(probability)))


def _lognormal(x: Scalar, mean: Scalar, deviation: Scalar, is_cumulative: Scalar = True) -> Number:
    found = _normal(logarithm(x), mean, deviation, is_cumulative)
    return found if truth_of(is_cumulative) else divide(found, x)


def _to_digits(operation: Operation) -> Definition:
    def rounded(number: Scalar, digits: Scalar = 0.0) -> Number:
        unit = 10.0 ** max(min(whole_of(digits), 300), -300)
        return divide(applied(operation, multiply(number, unit)), unit)

    return rounded


def _to_multiple(direction: float) -> Definition:
    def rounded(number: Scalar, multiple: Scalar = 1.0) -> Number | None:
        unit = direction * float_of(multiple)
        return times(unit, _floor(divide(number, unit))) if float_of(multiple) > 0 else None

    return rounded


def _sign(number: Scalar) -> Number:
    return difference(*(compared(sign, number_of(number), 0.0).number for sign in "><"))


def _function(calculate: Callable[..., Number], arguments: str = "v") -> Function:
    return Function(lambda at, *given: calculate(*given), arguments)


FUNCTIONS = {
    "PI": _function(lambda: math.pi, ""),
    "ABS": _function(lambda number: absolute(number_of(number))),
    "SQRT": _function(square_root),
    "EXP": _function(exponential),
    "LN": _function(logarithm),
    **{name: _function(_of(operation)) for name, operation in smooth.TRIGONOMETRY.items()},
    "RADIANS": _function(lambda angle: multiply(angle, math.pi / 180)),
    "DEGREES": _function(lambda angle: divide(angle, math.pi / 180)),
    "NORMSDIST": _function(_of(smooth.NORMAL_PROBABILITY)),
    "NORM.S.DIST": _function(lambda x, is_cumulative: _normal(x, 0.0, 1.0, is_cumulative), "vv"),
    **dict.fromkeys(("NORMDIST", "NORM.DIST"), _function(_normal, "vvvv")),
    **dict.fromkeys(("NORMSINV", "NORM.S.INV"), _function(_of(smooth.NORMAL_QUANTILE))),
    **dict.fromkeys(("NORMINV", "NORM.INV"), _function(_normal_quantile, "vvv")),
}

DEFINITIONS: dict[str, Definition] = {
    "LOG": lambda number, base=10.0: divide(logarithm(number), logarithm(base)),
    "LOG10": lambda number: divide(logarithm(number), math.log(10)),
    "ATAN2": _of(smooth.ARCTANGENT_OF_POINT),
    **dict.fromkeys(("LOGNORMDIST", "LOGNORM.DIST"), _lognormal),
    "SIGN": _sign,
    "INT": _floor,
    "ROUND": _to_digits(pieces.ROUNDED),
    "ROUNDUP": _to_digits(pieces.AWAY_FROM_ZERO),
    **dict.fromkeys(("ROUNDDOWN", "TRUNC"), _to_digits(pieces.TOWARDS_ZERO)),
    **dict.fromkeys(("FLOOR", "FLOOR.MATH"), _to_multiple(1.0)),
    **dict.fromkeys(("CEILING", "CEILING.MATH"), _to_multiple(-1.0)),
    "MROUND": lambda number, multiple: multiply(multiple, applied(pieces.ROUNDED, divide(number, multiple))),
    "QUOTIENT": lambda number, divisor: applied(pieces.TOWARDS_ZERO, divide(number, divisor)),
    "MOD": lambda number, divisor: subtract(number, multiply(divisor, _floor(divide(number, divisor)))),
}
