"""Operations that have no formula: rates of return, and functions of which only the values can be had."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from xlsolver.expressions.operations.definition import Operation, Span, Texture, Values
from xlsolver.matrix import Floats

_MOST_STEPS = 100
_SETTLED = 1e-14
# The cube root of the machine's precision, which balances rounding against the error of a central difference.
_STEP = 6e-6
# A difference this many times that on the other side has crossed a jump.
_JUMP = 1e3


@cache
def rate_of_return(times: tuple[float, ...]) -> Operation:
    """Of a guess, then the flows at those times: the rate at which their present value is 0."""

    def timed(flows: Sequence[Values]) -> tuple[Floats, Floats]:
        amounts = np.array(flows, np.float64)
        return amounts, np.reshape(times, (-1,) + (1,) * (amounts.ndim - 1))

    def value(guess: Values, *flows: Values) -> Values:
        amounts, when = timed(flows)
        growth = np.log1p(guess)
        for _ in range(_MOST_STEPS):
            # Newton's method on the logarithm of receipts over payments, which is nearly a line in that of 1 + rate.
            present = amounts * np.exp(-when * growth)
            receipts, payments = np.maximum(present, 0), np.maximum(-present, 0)
            got, paid = receipts.sum(axis=0), payments.sum(axis=0)
            step = np.log(got / paid) / ((when * receipts).sum(axis=0) / got - (when * payments).sum(axis=0) / paid)
            growth = growth + step
            if not np.any(np.abs(step) > _SETTLED):
                break
        return np.where(np.abs(step) < math.sqrt(_SETTLED), np.expm1(growth), np.nan)

    def slopes(rate: Values, guess: Values, *flows: Values) -> list[Values]:
        amounts, when = timed(flows)
        discounts = np.power(1 + rate, -when)
        return [0.0, *(discounts * (1 + rate) / (when * amounts * discounts).sum(axis=0))]

    return Operation("finds the rate of return of variable flows", value, slopes, lambda *spans: Span(-1.0))


def by_differences(
    does: str, calculate: Callable[[tuple[float, ...]], float], texture: Texture, seconds: float
) -> Operation:
    """`calculate` gives NaN for an error."""

    def each(arguments: Sequence[Values], work: Callable[[tuple[float, ...]], object]) -> Values:
        table = np.array(arguments, np.float64)
        results = np.array([work(tuple(column)) for column in table.reshape(len(table), -1).T.tolist()])
        return results.T.reshape(results.shape[1:] + table.shape[1:])

    def gradient(point: tuple[float, ...]) -> list[float]:
        slopes, middle = [], calculate(point)
        for place, x in enumerate(point):
            step = _STEP * (abs(x) or 1e-2)
            below, above = (calculate((*point[:place], x + move, *point[place + 1 :])) for move in (-step, step))
            sides = [side / step for side in (middle - below, above - middle) if not math.isnan(side)]
            if texture is Texture.JUMPING and sides and max(map(abs, sides)) > _JUMP * min(map(abs, sides)):
                sides = [min(sides, key=abs)]
            slopes.append(sum(sides) / (len(sides) or 1))
        return slopes

    return Operation(
        does,
        lambda *arguments: each(arguments, calculate),
        lambda result, *arguments: list(each(arguments, gradient)),
        texture=texture,
        seconds=seconds,
    )
