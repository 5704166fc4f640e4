"""Operations with kinks or jumps: extremes, tests, choices and rounding. A test gives 1 or 0."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from xlsolver.expressions.operations.definition import Operation, Span, Texture, Values

# Excel compares and rounds on 15 digits.
_LAST_DIGIT = 2e-15


def _stacked(arguments: tuple[Values, ...]) -> Values:
    return np.array(arguments, np.float64)


def _only(chosen: Values, count: int) -> list[Values]:
    return list(np.equal.outer(np.arange(count), chosen) * 1.0)


def _flat(result: Values, *arguments: Values) -> list[float]:
    return [0.0] * len(arguments)


def hull(*spans: Span) -> Span:
    return Span(min(span.low for span in spans), max(span.high for span in spans))


GREATEST = Operation(
    "takes ABS, MIN or MAX of a variable, or chooses with IF between two lines that meet",
    lambda *each: np.maximum(*each) if len(each) == 2 else _stacked(each).max(axis=0),
    lambda result, *each: _only(_stacked(each).argmax(axis=0), len(each)),
    lambda *spans: Span(max(span.low for span in spans), max(span.high for span in spans)),
    texture=Texture.KINKED,
    can_fail=False,
)
"""Convex. ABS and MIN are written with it."""


@cache
def ranked(place: int) -> Operation:
    """The value at that place, from 0, in rising order."""
    return Operation(
        "ranks the values of variables",
        lambda *each: np.partition(_stacked(each), place, axis=0)[place] + 0 * _stacked(each).sum(axis=0),
        lambda result, *each: _only(np.argpartition(_stacked(each), place, axis=0)[place], len(each)),
        hull,
        texture=Texture.KINKED,
        can_fail=False,
    )


def _test(value: Callable[..., Values]) -> Operation:
    does = "tests the value of a variable"
    return Operation(does, value, _flat, lambda *spans: Span(0.0, 1.0), texture=Texture.JUMPING, can_fail=False)


# Adding 0 times the arguments passes an error on.
EXCEEDS = _test(lambda left, right: (left - right > _LAST_DIGIT * abs(left)) + 0 * (left + right))
EQUALS = _test(lambda left, right: (abs(left - right) <= _LAST_DIGIT * abs(left)) + 0 * (left + right))
IS_ERROR = _test(lambda number: (number != number) * 1.0)

CHOICE = Operation(
    "makes a choice that depends on a variable",
    lambda test, then, otherwise: np.where(test > 0.5, then, otherwise) + 0 * test,
    lambda result, test, then, otherwise: (0.0, (test > 0.5) * 1.0, (test <= 0.5) * 1.0),
    lambda test, *branches: hull(*branches),
    texture=Texture.JUMPING,
    can_fail=False,
)
UNLESS_ERROR = Operation(
    "catches an error that depends on a variable",
    lambda attempt, instead: np.where(attempt == attempt, attempt, instead),
    lambda result, attempt, instead: ((attempt == attempt) * 1.0, (attempt != attempt) * 1.0),
    hull,
    texture=Texture.KINKED,
    can_fail=False,
)


def _entry(position: Values, *entries: Values) -> Values:
    is_inside = (position >= 1) & (position < len(entries) + 1)
    places = np.where(is_inside, position - 1, 0).astype(np.int64)
    return np.where(is_inside, np.take_along_axis(_stacked(entries), places[None], axis=0)[0], np.nan)


ENTRY = Operation(
    "looks up a value by a variable",
    _entry,
    lambda result, position, *entries: [0.0, *_only(np.floor(position) - 1, len(entries))],
    lambda position, *entries: hull(*entries),
    texture=Texture.JUMPING,
)
"""Of a position counted from 1, then the entries."""


@lru_cache(maxsize=64)
def entry_of(table: tuple[float, ...]) -> Operation:
    """Like ENTRY, of the position alone."""
    padded, numbers = np.array([np.nan, *table, np.nan]), [value for value in table if value == value]
    return replace(
        ENTRY,
        value=lambda position: padded[np.fmin(np.fmax(position, 0), len(table) + 1).astype(np.int64)],
        slopes=_flat,
        span=lambda position: Span(min(numbers), max(numbers)) if numbers else Span(),
        table=table,
    )


def _rounding(value: Callable[[Values], Values]) -> Operation:
    def span(reach: Span) -> Span:
        return Span(*(float(value(end)) if math.isfinite(end) else end for end in reach))

    return Operation("rounds a variable", value, _flat, span, texture=Texture.JUMPING, can_fail=False)


FLOOR = _rounding(lambda x: np.floor(x + _LAST_DIGIT * abs(x)))
ROUNDED = _rounding(lambda x: np.sign(x) * FLOOR.value(abs(x) + 0.5))
TOWARDS_ZERO = _rounding(lambda x: np.sign(x) * FLOOR.value(abs(x)))
AWAY_FROM_ZERO = _rounding(lambda x: -np.sign(x) * FLOOR.value(-abs(x)))
