"""Arithmetic, powers, logarithms, trigonometry and the normal distribution."""

import math
import operator
from collections.abc import Callable
from functools import cache

import numpy as np

from xlsolver.engine.conic import ConeKind
from xlsolver.expressions.linear import Number, difference, times
from xlsolver.expressions.operations.definition import Cone, Curvature, Operation, Span, Values

_LARGEST_EXPONENT = 300.0


def product_span(one: Span, other: Span) -> Span:
    corners = [left * right if left and right else 0.0 for left in one for right in other]
    return Span(min(corners), max(corners))


def _quotient_span(top: Span, bottom: Span) -> Span:
    if bottom.low > 0 or bottom.high < 0:
        return product_span(top, Span(1 / bottom.high, 1 / bottom.low))
    return Span(0.0) if top.low >= 0 and bottom.low >= 0 else Span()


PRODUCT = Operation(
    "multiplies one variable by another",
    operator.mul,
    lambda result, left, right: (right, left),
    product_span,
    can_fail=False,
)
QUOTIENT = Operation(
    "divides by a variable", np.divide, lambda result, top, bottom: (1 / bottom, -result / bottom), _quotient_span
)
VARIABLE_POWER = Operation(
    "has a variable in an exponent",
    lambda base, exponent: np.power(base, exponent) + 0 * (base + exponent),
    lambda result, base, exponent: (exponent * np.power(base, exponent - 1), result * np.log(base)),
)
ARCTANGENT_OF_POINT = Operation(
    "takes the angle of a variable",
    lambda x, y: np.where((x == 0) & (y == 0), np.nan, np.arctan2(y, x)),
    lambda result, x, y: (-y / (x * x + y * y), x / (x * x + y * y)),
    lambda *spans: Span(-math.pi, math.pi),
)
POSITIVE = Operation(
    "needs a variable to be positive",
    lambda x: np.where(x > 0, x, np.nan),
    lambda result, x: (1.0,),
    lambda reach: Span(max(reach.low, 0.0), reach.high),
)
"""Its argument, or an error."""


def _accumulation_slopes(result: Values, rate: Values, periods: Values) -> tuple[Values, Values]:
    growth, near_zero = np.power(1 + rate, periods), periods * (periods - 1) * (0.5 + (periods - 2) * rate / 3)
    by_rate = np.where(np.abs(rate) < 1e-7, near_zero, (periods * growth / (1 + rate) - result) / rate)
    return by_rate, np.where(rate == 0, 1.0, growth * np.log1p(rate) / rate)


ACCUMULATION = Operation(
    "compounds by a variable",
    lambda rate, periods: np.where(rate == 0, periods, np.divide(np.expm1(periods * np.log1p(rate)), rate)),
    _accumulation_slopes,
)
"""Of a rate and a number of periods: what a payment of 1 at the end of each grows to."""


@cache
def power(exponent: float) -> Operation:
    """As in Excel, a negative number has its odd roots, and no other fractional power."""
    is_odd_root = 0 < abs(exponent) < 1 and float(f"{1 / exponent:.15g}") % 2 == 1
    takes_negatives = is_odd_root or exponent.is_integer()
    is_even = exponent % 2 == 0

    def value(base: Values) -> Values:
        return np.sign(base) * np.power(np.abs(base), exponent) if is_odd_root else np.power(base, exponent)

    def slopes(result: Values, base: Values) -> tuple[Values]:
        return (exponent * np.power(np.abs(base) if is_odd_root else base, exponent - 1),)

    def span(base: Span) -> Span:
        if takes_negatives and base.low < 0:
            return Span(0.0) if is_even else Span()
        with np.errstate(all="ignore"):
            return Span(*sorted(np.power(np.maximum(base, 0.0), exponent).tolist()))

    def curvature(result: Number, base: Number, reach: Span, near: float) -> Curvature | None:
        if takes_negatives and reach.low < 0 and not (is_even and exponent > 0):
            return None
        unit = abs(near) if near and abs(exponent * math.log(abs(near))) < _LARGEST_EXPONENT else 1.0
        result, base = times(unit**-exponent, result), times(1 / unit, base)
        if exponent > 1:
            return Curvature(True, Cone(ConeKind.POWER, (result, 1.0, base), 1 / exponent))
        if exponent > 0:
            return Curvature(False, Cone(ConeKind.POWER, (base, 1.0, result), exponent))
        return Curvature(True, Cone(ConeKind.POWER, (result, base, 1.0), 1 / (1 - exponent)))

    does = {0.5: "takes the square root of a variable", -1.0: QUOTIENT.does}
    return Operation(does.get(exponent, "raises a variable to a power"), value, slopes, span, curvature)


SQUARE_ROOT = power(0.5)


def _rising(
    name: str,
    value: Callable[[Values], Values],
    slope: Callable[[Values, Values], Values],
    domain: Span | None = None,
    curvature: Callable[[Number, Number, Span, float], Curvature] | None = None,
) -> Operation:
    def span(reach: Span) -> Span:
        with np.errstate(all="ignore"):
            return Span(*value(np.clip(reach, *(domain or Span()))).tolist())

    return Operation(f"takes {name} of a variable", value, lambda result, x: (slope(result, x),), span, curvature)


def _other(
    name: str, value: Callable[[Values], Values], slope: Callable[[Values, Values], Values], span: Span
) -> Operation:
    return Operation(f"takes {name} of a variable", value, lambda result, x: (slope(result, x),), lambda reach: span)


def _above_exponential(result: Number, x: Number, reach: Span, near: float) -> Curvature:
    near = min(max(near, -_LARGEST_EXPONENT), _LARGEST_EXPONENT)
    return Curvature(True, Cone(ConeKind.EXPONENTIAL, (difference(x, near), 1.0, times(math.exp(-near), result))))


def _below_logarithm(result: Number, x: Number, reach: Span, near: float) -> Curvature:
    unit = abs(near) or 1.0
    return Curvature(False, Cone(ConeKind.EXPONENTIAL, (difference(result, math.log(unit)), 1.0, times(1 / unit, x))))


def _normal_density(x: Values) -> Values:
    return np.exp(-0.5 * x * x) / math.sqrt(2 * math.pi)


def _normal_probability(x: Values) -> Values:
    # One number is not worth SciPy's import: a linear model may hold this function among its constants.
    if isinstance(x, float):
        return 0.5 * math.erfc(-x / math.sqrt(2))
    from scipy.special import ndtr

    return ndtr(x)


def _normal_quantile(probability: Values) -> Values:
    if isinstance(probability, float):
        from statistics import NormalDist

        return NormalDist().inv_cdf(probability) if 0 < probability < 1 else math.nan
    from scipy.special import ndtri

    return ndtri(probability)


def _log_gamma(x: Values) -> Values:
    from scipy.special import gammaln

    return np.where(x > 0, gammaln(x), np.nan)


def _digamma(result: Values, x: Values) -> Values:
    from scipy.special import digamma

    return digamma(x)


LOG_GAMMA = _other("GAMMALN", _log_gamma, _digamma, Span(-0.13))
EXPONENTIAL = _rising("the exponential", np.exp, lambda result, x: result, curvature=_above_exponential)
LOGARITHM = _rising("the logarithm", np.log, lambda result, x: 1 / x, Span(0.0), _below_logarithm)
NORMAL_DENSITY = _other("the normal density", _normal_density, lambda result, x: -x * result, Span(0.0, 0.4))
NORMAL_PROBABILITY = _rising("the normal probability", _normal_probability, lambda result, x: _normal_density(x))
NORMAL_QUANTILE = _rising(
    "the normal quantile", _normal_quantile, lambda result, x: 1 / _normal_density(result), Span(0.0, 1.0)
)

TRIGONOMETRY = {
    "SIN": _other("the sine", np.sin, lambda result, x: np.cos(x), Span(-1.0, 1.0)),
    "COS": _other("the cosine", np.cos, lambda result, x: -np.sin(x), Span(-1.0, 1.0)),
    "TAN": _other("the tangent", np.tan, lambda result, x: 1 + result * result, Span()),
    "ASIN": _rising("ASIN", np.arcsin, lambda result, x: 1 / np.sqrt(1 - x * x), Span(-1.0, 1.0)),
    "ACOS": _other("ACOS", np.arccos, lambda result, x: -1 / np.sqrt(1 - x * x), Span(0.0, math.pi)),
    "ATAN": _rising("ATAN", np.arctan, lambda result, x: 1 / (1 + x * x)),
    "SINH": _rising("SINH", np.sinh, lambda result, x: np.cosh(x)),
    "COSH": _other("COSH", np.cosh, lambda result, x: np.sinh(x), Span(1.0)),
    "TANH": _rising("TANH", np.tanh, lambda result, x: 1 - result * result),
    "ASINH": _rising("ASINH", np.arcsinh, lambda result, x: 1 / np.sqrt(x * x + 1)),
    "ACOSH": _rising("ACOSH", np.arccosh, lambda result, x: 1 / np.sqrt(x * x - 1), Span(1.0)),
    "ATANH": _rising("ATANH", np.arctanh, lambda result, x: 1 / (1 - x * x), Span(-1.0, 1.0)),
}
