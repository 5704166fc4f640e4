"""TREND, LINEST and their kin take their data in any shape. IronCalc gets it as columns, a variable to each."""

from functools import partial

from xlsolver.formulas.context import Context
from xlsolver.formulas.functions import general
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.values import Array, Value, flat, shape_of


def _column(array: Array) -> Array:
    return [[value] for value in flat(array)]


def _transposed(array: Array) -> Array:
    return [list(column) for column in zip(*array, strict=True)]


def _known_xs(at: Context, ys: Array, xs: Value) -> Array:
    """Left out, they count from 1."""
    height, width = shape_of(ys)
    if xs is None:
        return [[float(row * width + column + 1) for column in range(width)] for row in range(height)]
    return at.array(xs)


def _upright(ys: Array, xs: Array, points: Array) -> Array:
    """`points` are values of the variables, laid out as `xs` are."""
    if shape_of(xs) == shape_of(ys):
        return _column(points)
    return _transposed(points) if len(ys) == 1 else points


def _fit(name: str, at: Context, known_ys: Value, known_xs: Value = None, *options: Value) -> Value:
    ys = at.array(known_ys)
    xs = _known_xs(at, ys, known_xs)
    return general.function(name).call(at, _column(ys), _upright(ys, xs, xs), *options)


def _predict(name: str, at: Context, known_ys: Value, known_xs: Value = None, new: Value = None, *rest: Value) -> Value:
    ys = at.array(known_ys)
    xs = _known_xs(at, ys, known_xs)
    points = xs if new is None else at.array(new)
    found = at.array(_fit(name, at, ys, xs, _upright(ys, xs, points), *rest))
    if shape_of(xs) != shape_of(ys):
        return _transposed(found) if len(ys) == 1 else found
    values, width = flat(found), len(points[0])
    return [values[start : start + width] for start in range(0, len(values), width)]


FUNCTIONS = {name: Function(partial(_fit, name), "a", "aaa") for name in ("LINEST", "LOGEST")} | {
    name: Function(partial(_predict, name), "a", "aaa") for name in ("TREND", "GROWTH")
}
