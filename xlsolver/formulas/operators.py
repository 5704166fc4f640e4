"""Excel's operators on single values, and how they spread over arrays."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial

from xlsolver.expressions.linear import Linear, Number, scaled, times, weighted_sum
from xlsolver.expressions.operations import smooth
from xlsolver.formulas.tracing import applied, compared, node, product
from xlsolver.formulas.values import (
    DIVIDED_BY_ZERO,
    Array,
    Blocked,
    FormulaFailed,
    Scalar,
    Truth,
    number_of,
    rounded,
    sound,
    text_of,
    untraceable,
)
from xlsolver.workbook.values import BAD_NUMBER, NOT_AVAILABLE

LARGEST_ARRAY = 20_000_000

COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}


def add(left: Scalar, right: Scalar) -> Number:
    return weighted_sum((1.0, 1.0), (number_of(left), number_of(right)))


def subtract(left: Scalar, right: Scalar) -> Number:
    return weighted_sum((1.0, -1.0), (number_of(left), number_of(right)))


def multiply(left: Scalar, right: Scalar) -> Number:
    if type(left) is float and type(right) is float:
        return finite(left * right)
    first, second = number_of(left), number_of(right)
    if not isinstance(first, Linear):
        return scaled(second, first) if isinstance(second, Linear) else finite(first * second)
    if isinstance(second, Linear):
        return product(first, second)
    return scaled(first, second)


def divide(left: Scalar, right: Scalar) -> Number:
    first, second = number_of(left), number_of(right)
    if isinstance(second, Linear):
        return node(smooth.QUOTIENT, first, second) if isinstance(first, Linear) else times(first, power(second, -1.0))
    if second == 0:
        raise FormulaFailed(DIVIDED_BY_ZERO)
    if isinstance(first, Linear):
        return Linear({variable: value / second for variable, value in first.terms.items()}, first.constant / second)
    return finite(first / second)


def power(left: Scalar, right: Scalar) -> Number:
    base, exponent = number_of(left), number_of(right)
    if exponent == 1:
        return base
    if isinstance(exponent, Linear):
        if isinstance(base, Linear) or base <= 0:
            return node(smooth.VARIABLE_POWER, base, exponent)
        return applied(smooth.EXPONENTIAL, times(math.log(base), exponent))
    if isinstance(base, Linear):
        return product(base, base) if exponent == 2 else node(smooth.power(float(exponent)), base) if exponent else 1.0
    if base == 0 and exponent <= 0:
        raise FormulaFailed(DIVIDED_BY_ZERO if exponent else BAD_NUMBER)
    try:
        if base < 0 and 0 < abs(exponent) < 1 and rounded(1 / exponent) % 2 == 1:
            return -math.pow(-base, exponent)
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        raise FormulaFailed(BAD_NUMBER) from None


def finite(number: float) -> float:
    if not math.isfinite(number):
        raise FormulaFailed(BAD_NUMBER)
    return number


def join(left: Scalar, right: Scalar) -> str:
    return text_of(left) + text_of(right)


def rank(value: Scalar) -> int:
    """Every number sorts before any text, and text before FALSE."""
    return 2 if isinstance(value, bool | Truth) else 1 if isinstance(value, str) else 0


def order(left: Scalar, right: Scalar) -> int:
    """Negative, zero or positive as `left` is below, equal to or above `right`."""
    blanks = (0.0, "", False)
    first = blanks[rank(right)] if sound(left) is None else left
    second = blanks[rank(left)] if sound(right) is None else right
    if isinstance(first, float) and isinstance(second, float):
        is_equal = first == second or (abs(first - second) < 1e-14 * abs(first) and rounded(first) == rounded(second))
        return 0 if is_equal else 1 if first > second else -1
    if rank(first) != rank(second):
        return rank(first) - rank(second)
    if isinstance(first, Linear | Truth) or isinstance(second, Linear | Truth):
        raise untraceable("tests the value of a variable")
    one, other = str(first).lower(), str(second).lower()
    return (one > other) - (one < other)


def compare(sign: str, left: Scalar, right: Scalar) -> bool:
    return COMPARISONS[sign](order(left, right), 0)


def test(sign: str, left: Scalar, right: Scalar) -> bool | Truth:
    """Like `compare`, where the outcome may depend on a variable."""
    varies = isinstance(left, Linear | Truth) or isinstance(right, Linear | Truth)
    if varies and (rank(left) == rank(right) or left is None or right is None):
        return compared(sign, number_of(left), number_of(right))
    return compare(sign, left, right)


OPERATORS: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": add,
    "-": subtract,
    "*": multiply,
    "/": divide,
    "^": power,
    "&": join,
    **{sign: partial(test, sign) for sign in COMPARISONS},
}


def stretched(value: Scalar | Array, height: int, width: int) -> Array:
    """A single row or column repeats. Beyond the edge of any other array there is #N/A."""
    if height * width > LARGEST_ARRAY:
        raise Blocked(f"makes an array of more than {LARGEST_ARRAY:,} values")
    array = value if isinstance(value, list) else [[value]]
    if len(array[0]) != width:
        array = [row * width if len(row) == 1 else (row + [NOT_AVAILABLE] * width)[:width] for row in array]
    if len(array) != height:
        beyond: list[Scalar] = [NOT_AVAILABLE] * width
        array = array * height if len(array) == 1 else (array + [beyond] * height)[:height]
    return array


def spread(function: Callable[..., Scalar], arguments: Sequence[Scalar | Array]) -> Scalar | Array:
    """Applies the function to single values, or to arrays place by place."""

    def attempt(*values: Scalar | Array) -> Scalar:
        try:
            return function(*values)
        except FormulaFailed as failure:
            return failure.error

    arrays = [argument for argument in arguments if isinstance(argument, list)]
    if not arrays:
        return attempt(*arguments)
    height, width = max(map(len, arrays)), max(len(array[0]) for array in arrays)
    grids = [stretched(argument, height, width) for argument in arguments]
    return [list(map(attempt, *rows)) for rows in zip(*grids, strict=True)]
