"""SUMPRODUCT as a running total: over ranges that grow, or over the dates up to a day.

Multiplied out, such a formula on each of n days takes n² steps. Here the days share the pieces of their totals.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from xlsolver.expressions.linear import Linear, Number, weighted_sum
from xlsolver.formulas.context import Context, Run
from xlsolver.formulas.functions.criteria import places_in_order
from xlsolver.formulas.functions.sums import sum_of_products
from xlsolver.formulas.ranges import SMALL_AREA, halves
from xlsolver.formulas.values import Scalar, shape_of
from xlsolver.workbook.address import Area
from xlsolver.workbook.formula_syntax import Call, Chain, Constant, Named, Node, Reference, TableReference

_MIRRORED = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}
_PLAIN = frozenset((float, Linear, type(None)))


class _Test(NamedTuple):
    left: Run
    sign: str
    right: Run


def running_product(call: Call, compile_node: Callable[[Node], Run]) -> Callable[[Context], Number | None] | None:
    """A shortcut, if the formula has the form for one. It gives None where the cells do not allow it."""
    factors = [factor for argument in call.arguments for factor in _factors(argument)]
    ranges = [factor for factor in factors if isinstance(factor, Reference | Named | TableReference)]
    # A test that is not multiplied stays a truth, which SUMPRODUCT counts as 0.
    tests = [factor for factor in factors if _is_test(factor) and factor not in call.arguments]
    is_nested = call.part.text.upper().count("SUMPRODUCT(") > 1
    if is_nested or not ranges or len(ranges) + len(tests) < len(factors) or not (tests or any(map(_grows, ranges))):
        return None
    range_runs = list(map(compile_node, ranges))
    test_runs = [
        _Test(compile_node(test.first), test.rest[0][0], compile_node(test.rest[0][1]))
        for test in tests
        if isinstance(test, Chain)
    ]
    return lambda at: _shortcut(at, range_runs, test_runs)


def _factors(node: Node) -> Iterator[Node]:
    if isinstance(node, Chain) and all(sign == "*" for sign, _ in node.rest):
        for factor in (node.first, *(factor for _, factor in node.rest)):
            if not (isinstance(factor, Constant) and factor.value == 1):
                yield from _factors(factor)
    else:
        yield node


def _is_test(node: Node) -> bool:
    return isinstance(node, Chain) and len(node.rest) == 1 and node.rest[0][0] in _MIRRORED


def _grows(node: Node) -> bool:
    return isinstance(node, Reference) and (
        node.top.relative != node.bottom.relative or node.left.relative != node.right.relative
    )


def _shortcut(at: Context, ranges: Sequence[Run], tests: Sequence[_Test]) -> Number | None:
    areas = [at.clipped(area) for run in ranges if isinstance(area := run(at), Area)]
    if len(areas) < len(ranges) or len(set(map(shape_of, areas))) > 1:
        return None
    height, width = shape = shape_of(areas[0])
    if min(shape) > 1 or max(shape) <= SMALL_AREA or not all(_is_plain(at, area) for area in areas):
        return None
    start, stop = 0, max(shape)
    for test in tests:
        if (places := _passing(at, test, shape)) is None:
            return None
        start, stop = max(start, places.start), min(stop, places.stop)
    if start >= stop:
        return 0.0
    if height > width:
        return _total(at, tuple(area.cell(start, 0).area(stop - start, 1) for area in areas))
    return _total(at, tuple(area.cell(0, start).area(1, stop - start) for area in areas))


def _passing(at: Context, test: _Test, shape: tuple[int, int]) -> range | None:
    tested, sign, limit = test.left(at), test.sign, test.right(at)
    if shape_of(tested) == (1, 1):
        tested, sign, limit = limit, _MIRRORED[sign], tested
    if not isinstance(tested, Area) or shape_of(at.clipped(tested)) != shape or shape_of(limit) != (1, 1):
        return None
    number = at.first(limit)
    return places_in_order(at, at.clipped(tested), sign, number) if isinstance(number, float) else None


def _values(at: Context, area: Area) -> list[Scalar]:
    return at.cells(area.cells())


def _is_plain(at: Context, area: Area) -> bool:
    """Whether it holds only numbers and blanks."""

    def check() -> bool:
        if area.size <= SMALL_AREA:
            return _PLAIN.issuperset(map(type, _values(at, area)))
        return all(_is_plain(at, half) for half in halves(area))

    return at.remember(("plain", area), 1, check)


def _total(at: Context, areas: tuple[Area, ...]) -> Number:
    def add_up() -> Number:
        if areas[0].size <= SMALL_AREA:
            total = sum_of_products([_values(at, area) for area in areas])
        else:
            pieces = [_total(at, _alongside(areas, half)) for half in halves(areas[0])]
            total = weighted_sum((1.0, 1.0), pieces)
        return at.graph.shorten(total) if isinstance(total, Linear) else total

    return at.remember(("products", areas), 1, add_up)


def _alongside(areas: tuple[Area, ...], piece: Area) -> tuple[Area, ...]:
    """The part of each area that this piece is of the first."""
    down, across = piece.top - areas[0].top, piece.left - areas[0].left
    return tuple(area.cell(down, across).area(piece.height, piece.width) for area in areas)
