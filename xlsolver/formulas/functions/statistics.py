"""Sums of squares, the variance and covariance family, and ranks, where they take variables."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from xlsolver.expressions.linear import Linear, Number, difference, times, weighted_sum
from xlsolver.expressions.operations.pieces import ranked
from xlsolver.formulas.functions.elementary import exponential, logarithm, positive, square_root
from xlsolver.formulas.functions.spec import Definition
from xlsolver.formulas.operators import add, divide, multiply, power
from xlsolver.formulas.tracing import absolute, applied, greatest, least, named
from xlsolver.formulas.values import Array, FormulaFailed, Scalar, flat, float_of, number_of, sound, whole_of
from xlsolver.workbook.values import BAD_NUMBER, NOT_AVAILABLE

Argument = Scalar | Array
Numbers = Sequence[Number]


def numbers(*arguments: Argument) -> list[Number]:
    """A typed argument is converted. In a range, all but numbers are passed over."""
    values = [value for each in arguments for value in (flat(each) if isinstance(each, list) else [number_of(each)])]
    return [value for value in map(sound, values) if isinstance(value, float | Linear)]


def single(argument: Argument) -> Scalar:
    return argument[0][0] if isinstance(argument, list) else argument


def _paired(first: Argument, second: Argument) -> tuple[Numbers, Numbers]:
    """Only the places at which both have a number."""
    lefts, rights = (flat(each) if isinstance(each, list) else [each] for each in (first, second))
    if len(lefts) != len(rights):
        raise FormulaFailed(NOT_AVAILABLE)
    pairs = [pair for left, right in zip(lefts, rights, strict=True) if len(pair := numbers([[left, right]])) == 2]
    return [left for left, _ in pairs], [right for _, right in pairs]


def total(values: Numbers) -> Number:
    return named(weighted_sum([1.0] * len(values), values))


def _mean(values: Numbers) -> Number:
    return divide(total(values), float(len(values)))


def _deviations(values: Numbers) -> list[Number]:
    mean = _mean(values)
    return [difference(value, mean) for value in values]


def _squares(values: Numbers) -> Number:
    return total(list(map(multiply, values, values)))


def _variance(lost: int, values: Numbers) -> Number:
    return divide(_squares(_deviations(values)), float(len(values) - lost))


def _covariance(lost: int, lefts: Numbers, rights: Numbers) -> Number:
    return divide(total(list(map(multiply, _deviations(lefts), _deviations(rights)))), float(len(lefts) - lost))


def _correlation(lefts: Numbers, rights: Numbers) -> Number:
    spreads = multiply(square_root(_variance(0, lefts)), square_root(_variance(0, rights)))
    return divide(_covariance(0, lefts, rights), spreads)


def _slope(ys: Numbers, xs: Numbers) -> Number:
    return divide(_covariance(0, ys, xs), _variance(0, xs))


def _moment(order: float, values: Numbers) -> Number:
    """The sum of that power of each value's distance from the mean, in standard deviations of the sample."""
    powers = total([power(deviation, order) for deviation in _deviations(values)])
    return divide(powers, power(_variance(1, values), order / 2))


def _skewness(values: Numbers) -> Number:
    count = float(len(values))
    return divide(times(count, _moment(3.0, values)), (count - 1) * (count - 2))


def _kurtosis(values: Numbers) -> Number:
    count = float(len(values))
    fourth = divide(times(count * (count + 1), _moment(4.0, values)), count - 1)
    return divide(add(fourth, -3 * (count - 1) ** 2), (count - 2) * (count - 3))


def _at_rank(values: Numbers, place: float) -> Number:
    """From 0, in rising order. Between two ranks, on the line that joins them."""
    if not 0 <= place <= len(values) - 1:
        raise FormulaFailed(BAD_NUMBER)
    if share := place % 1:
        return weighted_sum((1 - share, share), (_at_rank(values, place - share), _at_rank(values, math.ceil(place))))
    if place in (0, len(values) - 1):
        return greatest(values) if place else least(values)
    return applied(ranked(int(place)), *values)


def _of_all(calculate: Callable[[Numbers], Number]) -> Definition:
    return lambda *arguments: calculate(numbers(*arguments))


def _of_pairs(calculate: Callable[[Numbers, Numbers], Number]) -> Definition:
    return lambda first, second: calculate(*_paired(first, second))


def _ranking(place: Callable[[int, Scalar], float]) -> Definition:
    """`place` takes the count of the values, and the second argument."""

    def define(values: Argument, which: Argument) -> Number | None:
        if isinstance(which, list) and len(flat(which)) > 1:
            return None
        return _at_rank(listed := numbers(values), place(len(listed), single(which)))

    return define


_SHARED: dict[str, Definition] = {
    "SUMSQ": _of_all(_squares),
    "DEVSQ": _of_all(lambda values: _squares(_deviations(values))),
    "SUMXMY2": _of_pairs(lambda lefts, rights: _squares(list(map(difference, lefts, rights)))),
    "SUMX2MY2": _of_pairs(lambda lefts, rights: difference(_squares(lefts), _squares(rights))),
    "SUMX2PY2": _of_pairs(lambda lefts, rights: add(_squares(lefts), _squares(rights))),
    "VAR VAR.S": _of_all(partial(_variance, 1)),
    "VARP VAR.P": _of_all(partial(_variance, 0)),
    "STDEV STDEV.S": _of_all(lambda values: square_root(_variance(1, values))),
    "STDEVP STDEV.P": _of_all(lambda values: square_root(_variance(0, values))),
    "COVAR COVARIANCE.P": _of_pairs(partial(_covariance, 0)),
    "COVARIANCE.S": _of_pairs(partial(_covariance, 1)),
    "CORREL PEARSON": _of_pairs(_correlation),
    "RSQ": _of_pairs(lambda lefts, rights: power(_correlation(lefts, rights), 2.0)),
    "SLOPE": _of_pairs(_slope),
    "INTERCEPT": _of_pairs(lambda ys, xs: difference(_mean(ys), multiply(_slope(ys, xs), _mean(xs)))),
    "AVEDEV": _of_all(lambda values: _mean(list(map(absolute, _deviations(values))))),
    "GEOMEAN": _of_all(lambda values: exponential(_mean(list(map(logarithm, values))))),
    "HARMEAN": _of_all(lambda values: divide(1.0, _mean([divide(1.0, positive(value)) for value in values]))),
    "SKEW": _of_all(_skewness),
    "KURT": _of_all(_kurtosis),
    "MEDIAN": _of_all(lambda values: _at_rank(values, (len(values) - 1) / 2)),
    "SMALL": _ranking(lambda count, rank: whole_of(rank) - 1),
    "LARGE": _ranking(lambda count, rank: count - math.ceil(float_of(rank))),
    "PERCENTILE PERCENTILE.INC": _ranking(lambda count, share: (count - 1) * float_of(share)),
    "PERCENTILE.EXC": _ranking(lambda count, share: (count + 1) * float_of(share) - 1),
    "QUARTILE QUARTILE.INC": _ranking(lambda count, quarter: (count - 1) * whole_of(quarter) / 4),
}
DEFINITIONS = {name: definition for names, definition in _SHARED.items() for name in names.split()}
