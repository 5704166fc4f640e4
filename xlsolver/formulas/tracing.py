"""Records in the graph what formulas do with variables. Each function here also serves for plain numbers."""

import math
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import reduce

import numpy as np

from xlsolver.expressions.graph import Graph
from xlsolver.expressions.linear import (
    Linear,
    Number,
    constant_of,
    difference,
    proportion,
    terms_of,
    times,
    weighted_sum,
)
from xlsolver.expressions.operations.definition import Operation
from xlsolver.expressions.operations.pieces import CHOICE, ENTRY, EQUALS, EXCEEDS, GREATEST, entry_of
from xlsolver.expressions.operations.smooth import PRODUCT
from xlsolver.formulas.values import FormulaFailed, Scalar, Truth, number_of, untraceable
from xlsolver.workbook.address import Cell
from xlsolver.workbook.values import BAD_NUMBER, CellError

# Writing sums out takes time that grows with the square of their number.
_MOST_SUMS_WRITTEN_OUT = 200

_recording: ContextVar[tuple[Graph, Callable[[], Cell]]] = ContextVar("recording")


class Recording:
    """While it is entered, nodes go into the graph. `where` gives the cell that is being calculated."""

    def __init__(self, graph: Graph, where: Callable[[], Cell]) -> None:
        self._given = graph, where

    def __enter__(self) -> None:
        self._token = _recording.set(self._given)

    def __exit__(self, *_: object) -> None:
        _recording.reset(self._token)


def node(operation: Operation, *arguments: Number) -> Linear:
    graph, where = _recording.get()
    return graph.apply(operation, arguments, where())


def applied(operation: Operation, *arguments: Number) -> Number:
    if Linear in map(type, arguments):
        return node(operation, *arguments)
    with np.errstate(all="ignore"):
        result = float(operation.value(*arguments))
    if not math.isfinite(result):
        raise FormulaFailed(BAD_NUMBER)
    return result


def named(number: Number) -> Number:
    """A long sum as one node, for one that is used many times."""
    return _recording.get()[0].shorten(number) if isinstance(number, Linear) else number


def can_fail(value: Scalar) -> bool:
    """Whether it is an error for some values of the variables, and not for others."""
    return isinstance(value, Linear | Truth) and _recording.get()[0].can_fail(number_of(value))


def product(left: Linear, right: Linear) -> Number:
    """A square has one argument twice. Constant factors stay outside, so that like products are one node."""
    (first, one), (second, other) = sorted(map(_factored, (left, right)), key=lambda each: next(iter(each[1].terms)))
    if one is other or (one.constant == other.constant and one.terms == other.terms):
        one = other = _recording.get()[0].shorten(one)
    return times(first * second, node(PRODUCT, one, other))


def _factored(number: Linear) -> tuple[float, Linear]:
    if len(number.terms) > 1 or number.constant:
        return 1.0, number
    ((term, factor),) = number.terms.items()
    return factor, Linear({term: 1.0})


def greatest(numbers: Sequence[Number]) -> Number:
    varying = [number for number in numbers if isinstance(number, Linear)]
    fixed = [number for number in numbers if not isinstance(number, Linear)]
    rivals: Sequence[Number] = [*varying, max(fixed)] if fixed else varying
    return node(GREATEST, *rivals) if len(rivals) > 1 else rivals[0]


def least(numbers: Sequence[Number]) -> Number:
    return times(-1.0, greatest([times(-1.0, number) for number in numbers]))


def absolute(number: Number) -> Number:
    if not isinstance(number, Linear):
        return abs(number)
    number = _recording.get()[0].shorten(number)
    return greatest([number, times(-1.0, number)])


def compared(sign: str, left: Number, right: Number) -> Truth:
    if sign in ("=", "<>"):
        truth = Truth(node(EQUALS, left, right))
    else:
        larger, smaller = (left, right) if sign in (">", "<=") else (right, left)
        truth = Truth(node(EXCEEDS, larger, smaller), difference(larger, smaller))
    return truth if sign in ("=", ">", "<") else denied(truth)


def denied(truth: Truth) -> Truth:
    return Truth(difference(1.0, truth.number), times(-1.0, truth.gap))


def all_hold(truths: Sequence[Truth]) -> Truth:
    return reduce(lambda one, other: Truth(chosen_number(one, other.number, 0.0)), truths)


def any_holds(truths: Sequence[Truth]) -> Truth:
    return denied(all_hold(list(map(denied, truths))))


def chosen(test: Truth, then: Scalar, otherwise: Scalar) -> Scalar:
    if isinstance(then, bool | Truth) and isinstance(otherwise, bool | Truth):
        return Truth(chosen_number(test, number_of(then), number_of(otherwise)))
    return chosen_number(test, branch_number(then), branch_number(otherwise))


def branch_number(value: Scalar) -> Number:
    """An error is NaN, since it counts only if its branch is taken."""
    if isinstance(value, str | bool | Truth):
        raise untraceable("chooses between values that are not all numbers")
    return math.nan if isinstance(value, CellError) else number_of(value)


def chosen_number(test: Truth, then: Number, otherwise: Number) -> Number:
    """Branches that meet where the test turns make a kink and no jump, which allows a proof."""
    gain = difference(then, otherwise)
    if not isinstance(then, Linear) and not isinstance(otherwise, Linear) and math.isfinite(constant_of(gain)):
        return weighted_sum((1.0, constant_of(gain)), (otherwise, test.number))
    if slope := _multiple(gain, test.gap):
        return (greatest if slope > 0 else least)([then, otherwise])
    for side, branch, other in (1.0, then, otherwise), (-1.0, otherwise, then):
        if other == 0 and (factor := _multiple_of_square(branch, test.gap)):
            part = node(GREATEST, times(side, test.gap), 0.0)
            return times(factor, product(part, part))
    return node(CHOICE, test.number, then, otherwise)


def _multiple(number: Number, base: Number) -> float | None:
    graph = _recording.get()[0]
    if terms_of(number).keys() != terms_of(base).keys() and len(graph.sums) <= _MOST_SUMS_WRITTEN_OUT:
        number, base = graph.expanded(number), graph.expanded(base)
    factor = proportion(terms_of(number), terms_of(base))
    return factor if factor and math.isclose(constant_of(number), factor * constant_of(base), rel_tol=1e-11) else None


def _multiple_of_square(number: Number, base: Number) -> float | None:
    if len(terms_of(number)) != 1 or constant_of(number):
        return None
    ((term, weight),) = terms_of(number).items()
    found = _recording.get()[0].operations.get(term)
    if found is None or found.operation is not PRODUCT or found.arguments[0] is not found.arguments[1]:
        return None
    factor = _multiple(found.arguments[0], base)
    return factor and weight * factor**2


def entry(position: Number, values: Sequence[Scalar]) -> Linear:
    """Counted from 1. A position outside the values gives an error."""
    entries = tuple(map(branch_number, values))
    if Linear in map(type, entries):
        return node(ENTRY, position, *entries)
    return node(entry_of(tuple(map(constant_of, entries))), position)
