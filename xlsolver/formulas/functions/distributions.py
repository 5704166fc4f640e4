"""The distributions that are fitted to returns and losses, where they take variables. Each row of a fit calls one."""

import math

from xlsolver.expressions.linear import Linear, Number, difference, times
from xlsolver.expressions.operations import pieces, smooth
from xlsolver.formulas.functions.elementary import exponential, logarithm, positive, square_root
from xlsolver.formulas.functions.spec import Definition
from xlsolver.formulas.operators import add, divide, multiply, power
from xlsolver.formulas.tracing import applied
from xlsolver.formulas.values import Scalar, number_of, truth_of


def _log_gamma(number: Scalar) -> Number:
    return applied(smooth.LOG_GAMMA, number_of(number))


def _is_observed(x: Scalar) -> bool:
    """At 0, and at a variable that may be 0, each distribution has a rule of its own."""
    return not isinstance(number := number_of(x), Linear) and number > 0


def _student(x: Scalar, freedom: Scalar, is_cumulative: Scalar) -> Number | None:
    """Excel drops the fraction of the degrees of freedom."""
    if truth_of(is_cumulative):
        return None
    whole = positive(applied(pieces.FLOOR, number_of(freedom)))
    half = times(0.5, add(whole, 1.0))
    tail = multiply(half, logarithm(add(1.0, divide(multiply(x, x), whole))))
    height = difference(difference(_log_gamma(half), _log_gamma(times(0.5, whole))), tail)
    return divide(exponential(height), square_root(times(math.pi, whole)))


def _gamma(x: Scalar, shape: Scalar, scale: Scalar, is_cumulative: Scalar) -> Number | None:
    if truth_of(is_cumulative) or not _is_observed(x):
        return None
    scaled = divide(x, positive(scale))
    return divide(exponential(difference(multiply(shape, logarithm(scaled)), add(scaled, _log_gamma(shape)))), x)


def _weibull(x: Scalar, shape: Scalar, scale: Scalar, is_cumulative: Scalar) -> Number | None:
    if not _is_observed(x):
        return None
    hazard = power(divide(x, positive(scale)), positive(shape))
    survival = exponential(times(-1.0, hazard))
    return (
        difference(1.0, survival) if truth_of(is_cumulative) else divide(multiply(multiply(shape, hazard), survival), x)
    )


def _exponential(x: Scalar, rate: Scalar, is_cumulative: Scalar) -> Number | None:
    if not _is_observed(x):
        return None
    survival = exponential(times(-1.0, multiply(positive(rate), x)))
    return difference(1.0, survival) if truth_of(is_cumulative) else multiply(rate, survival)


DEFINITIONS: dict[str, Definition] = {
    **dict.fromkeys(("GAMMALN", "GAMMALN.PRECISE"), _log_gamma),
    "T.DIST": _student,
    **dict.fromkeys(("GAMMADIST", "GAMMA.DIST"), _gamma),
    **dict.fromkeys(("WEIBULL", "WEIBULL.DIST"), _weibull),
    **dict.fromkeys(("EXPONDIST", "EXPON.DIST"), _exponential),
}
