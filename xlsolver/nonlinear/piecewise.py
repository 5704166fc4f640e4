"""Writes a piecewise-linear model as a linear one, with whole numbers where it is not convex.

Each operation's node becomes an aid, held by rows. A test may go either way where its two sides are equal, so no real
plan is lost; with a `margin`, a strict test must be passed by that share of its range, so every plan is real.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from xlsolver.expressions.graph import Node
from xlsolver.expressions.linear import Linear, Number, constant_of, difference, terms_of, times, weighted_sum
from xlsolver.expressions.operations import pieces
from xlsolver.expressions.operations.definition import SUM
from xlsolver.expressions.operations.smooth import PRODUCT
from xlsolver.expressions.problem import Aid, Problem, Row
from xlsolver.expressions.spans import Spans, spans_of
from xlsolver.nonlinear.convex_kinks import pressed_down, with_shared_kinks
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL

_ROUNDINGS = (pieces.FLOOR, pieces.ROUNDED, pieces.TOWARDS_ZERO, pieces.AWAY_FROM_ZERO)
_PIECES = (pieces.GREATEST, pieces.EXCEEDS, pieces.EQUALS, pieces.CHOICE, pieces.ENTRY, PRODUCT, *_ROUNDINGS)
# With a larger range, a switch that is off by the solver's tolerance lets through too much.
_WIDEST, _FINEST = 1e10, 10_000
_MOST_ENTRIES, _MOST_AIDS = 5000, 50_000


class Piecewise(NamedTuple):
    problem: Problem
    is_convex: bool
    """Then it has no whole numbers but the user's, and is the user's model exactly."""


class NoBounds(Exception):
    """The model is piecewise linear, but this node's arguments may be of any size."""

    def __init__(self, node: Node) -> None:
        self.node = node


class _NotPiecewise(Exception):
    pass


def as_linear(problem: Problem, margin: float = 0.0) -> Piecewise | None:
    """None if the model is not piecewise linear. Raises NoBounds."""
    operations = [node.operation for node in problem.operations()]
    if (
        not all(each in _PIECES or each.table for each in operations)
        or sum(len(it.table) for it in operations) > _MOST_ENTRIES
    ):
        return None
    try:
        return _Translation(with_shared_kinks(problem), margin).result()
    except _NotPiecewise:
        return None


class _Translation:
    def __init__(self, problem: Problem, margin: float) -> None:
        self._problem, self._margin, self._graph = problem, margin, problem.graph.copy()
        self._aids: dict[int, Aid] = {}
        self._rows: list[Row] = []
        self._whole = {place for place, is_whole in enumerate(problem.whole) if is_whole}
        self._stepped: dict[int, tuple[tuple[Number, ...], list[Number]]] = {}
        """The choices among a few values: those, and the switch of each."""

    @cached_property
    def _spans(self) -> Spans:
        return spans_of(self._problem)

    def result(self) -> Piecewise:
        source, graph = self._problem.graph, self._graph
        convex, unbounded = pressed_down(self._problem), None
        for number in graph.needed(self._problem.sides()):
            self._node = node = graph.node(number)
            if any(not math.isfinite(constant_of(argument)) for argument in (*node.arguments, *node.operation.table)):
                raise _NotPiecewise
            if graph.operations.pop(number, None) is not None:
                self._aids[number] = Aid(-math.inf, math.inf)
                try:
                    self._define(number, node, number in convex)
                except NoBounds as reason:
                    unbounded = unbounded or reason
            elif self._is_whole(node.arguments[0]):
                self._whole.add(number)
        if unbounded:
            raise unbounded
        is_convex = all(
            number in convex or source.operations[number].operation is SUM
            for number in self._aids.keys() & source.operations.keys()
        )
        return Piecewise(self._problem._replace(graph=graph, aids=self._aids, aid_rows=self._rows), is_convex)

    def _define(self, number: int, node: Node, is_convex: bool) -> None:
        result, (operation, arguments, _) = Linear({number: 1.0}), node
        if operation is pieces.GREATEST:
            self._rows += [Row(result, AT_LEAST, argument) for argument in arguments]
            if not is_convex:
                self._one_of(result, arguments, self._switches(len(arguments)), is_above_all=True)
        elif operation in (pieces.EXCEEDS, pieces.EQUALS):
            self._aids[number] = Aid(0.0, 1.0, True)
            self._test(result, difference(*arguments), operation is pieces.EQUALS)
        elif operation is SUM:
            self._rows.append(Row(result, EQUAL, arguments[0]))
        elif operation is pieces.ENTRY or operation.table:
            self._entry(number, arguments[0], operation.table or arguments[1:])
        elif operation in _ROUNDINGS:
            self._aids[number] = Aid(-math.inf, math.inf, True)
            self._rounding(result, node)
        elif operation is PRODUCT:
            self._rows.append(Row(result, EQUAL, self._product(*arguments)))
        else:
            self._choose(number, arguments[1:], [arguments[0], difference(1.0, arguments[0])])
        if self._aids[number].is_whole or (not is_convex and all(map(self._is_whole, (*arguments, *operation.table)))):
            self._whole.add(number)

    def _is_whole(self, number: Number) -> bool:
        return self._grain(number) == 1

    def _grain(self, number: Number) -> float:
        """1/n if it can only be a multiple of that, as a third of a whole number can; or else 0."""
        if not self._whole.issuperset(terms_of(number)):
            return 0.0
        values = constant_of(number), *terms_of(number).values()
        fractions = [Fraction(value).limit_denominator(_FINEST) for value in values]
        parts = math.lcm(*(fraction.denominator for fraction in fractions))
        is_exact = all(math.isclose(*pair, rel_tol=1e-15) for pair in zip(values, fractions, strict=True))
        return 1 / parts if is_exact and parts <= _FINEST else 0.0

    def _switch(self) -> Linear:
        self._aids[number := self._graph.fresh()] = Aid(0.0, 1.0, True)
        return Linear({number: 1.0})

    def _switches(self, count: int) -> list[Number]:
        """Exactly one of them is on."""
        if count == 2:
            return [first := self._switch(), difference(1.0, first)]
        switches: list[Number] = [self._switch() for _ in range(count)]
        self._rows.append(Row(weighted_sum([1.0] * count, switches), EQUAL, 1.0))
        return switches

    def _cap(self, number: Number, switch: Number, most: float) -> None:
        """The number is at most 0 if the switch is on, and never above `most`."""
        if not abs(most) < _WIDEST:
            raise NoBounds(self._node)
        self._rows.append(Row(number, AT_MOST, times(max(most, 0.0), difference(1.0, switch))))

    def _imply(self, switch: Number, number: Number) -> None:
        self._cap(number, switch, self._spans.of(number).high)

    def _one_of(
        self, result: Number, options: tuple[Number, ...], switches: list[Number], is_above_all: bool = False
    ) -> None:
        spans = list(map(self._spans.of, options))
        low, high = pieces.hull(*spans)
        for option, switch, span in zip(options, switches, spans, strict=True):
            self._cap(difference(result, option), switch, high - span.low)
            if not is_above_all:
                self._cap(difference(option, result), switch, span.high - low)

    def _step(self, gap: Number) -> float:
        """The least by which a strict test is passed."""
        reach = max(map(abs, self._spans.of(gap)))
        return self._grain(gap) or self._margin * (reach if 0 < reach < _WIDEST else 1.0)

    def _test(self, holds: Number, gap: Number, is_equality: bool) -> None:
        step, fails = self._step(gap), difference(1.0, holds)
        if not is_equality:
            self._imply(holds, difference(step, gap))
            self._imply(fails, gap)
            return
        above, below = self._switch(), self._switch()
        self._rows.append(Row(weighted_sum((1.0, 1.0), (above, below)), EQUAL, fails))
        for switch, side in (above, gap), (below, times(-1.0, gap)):
            self._imply(switch, difference(step, side))
            self._imply(difference(1.0, switch), side)

    def _product(self, left: Number, right: Number) -> Number:
        """One factor must have only a few values, as a rate that depends on the amount's band has."""
        for stepped, amount in (left, right), (right, left):
            if self._is_stepped(stepped):
                return self._times(stepped, amount)
        raise _NotPiecewise

    def _is_binary(self, term: int) -> bool:
        return term in self._whole and self._spans[term].low > -1 and self._spans[term].high < 2

    def _is_stepped(self, number: Number) -> bool:
        return all(term in self._stepped or self._is_binary(term) for term in self._graph.written_out(terms_of(number)))

    def _times(self, stepped: Number, amount: Number) -> Number:
        terms, parts = self._graph.written_out(terms_of(stepped)), [amount]
        if len(self._aids) > _MOST_AIDS:
            raise _NotPiecewise
        for term in terms:
            switch = Linear({term: 1.0})
            values, switches = self._stepped.get(term) or ((1.0, 0.0), [switch, difference(1.0, switch)])
            options = tuple(self._times(value, amount) for value in values)
            self._aids[number := self._graph.fresh()] = Aid(-math.inf, math.inf)
            self._spans[number] = pieces.hull(*map(self._spans.of, options))
            parts.append(Linear({number: 1.0}))
            self._one_of(parts[-1], options, switches)
        return weighted_sum([constant_of(stepped), *terms.values()], parts)

    def _entry(self, number: int, position: Number, entries: tuple[Number, ...]) -> None:
        switches = self._switches(len(entries))
        self._within(position, weighted_sum(map(float, range(1, len(entries) + 1)), switches))
        self._choose(number, entries, switches)

    def _choose(self, number: int, options: tuple[Number, ...], switches: list[Number]) -> None:
        if all(map(self._is_stepped, options)):
            self._stepped[number] = options, switches
        if Linear in map(type, options):
            self._one_of(Linear({number: 1.0}), options, switches)
        else:
            self._rows.append(Row(Linear({number: 1.0}), EQUAL, weighted_sum(map(constant_of, options), switches)))

    def _within(self, number: Number, floor: Number) -> None:
        """`floor` is the whole number on or just below the other."""
        over = difference(number, floor)
        self._rows += [Row(over, AT_LEAST), Row(over, AT_MOST, 1 - (self._grain(number) or self._margin))]

    def _rounding(self, result: Number, node: Node) -> None:
        operation, (number,), _ = node
        if operation is not pieces.FLOOR and self._spans.of(number).low < 0:
            raise _NotPiecewise
        if operation is pieces.AWAY_FROM_ZERO:
            self._within(times(-1.0, number), times(-1.0, result))
        else:
            self._within(difference(number, -0.5 * (operation is pieces.ROUNDED)), result)
