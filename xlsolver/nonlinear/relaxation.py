"""A convex model that allows every plan that the real one does, at the same cost.

Each convex part gives way to an aid that may lie on or above it, and each concave part to one on or below it. A row
with any other part is left out. So no real plan costs less than this model's optimum, and one that costs as little is
proven best. That is how it comes out wherever the user's model is convex, with no rules for how parts may combine.
"""

import math
from collections.abc import Mapping

from xlsolver.engine.conic import ConeKind
from xlsolver.expressions.graph import Node
from xlsolver.expressions.linear import Linear, Number, constant_of, difference, terms_of, times, weighted_sum
from xlsolver.expressions.operations.definition import Cone, Operation
from xlsolver.expressions.operations.pieces import CHOICE, GREATEST, UNLESS_ERROR
from xlsolver.expressions.operations.smooth import POSITIVE, PRODUCT, QUOTIENT, SQUARE_ROOT
from xlsolver.expressions.problem import Problem
from xlsolver.expressions.spans import Spans
from xlsolver.nonlinear.quadratics import Product, as_length, as_squares
from xlsolver.program import EQUAL

_SLIGHT = 1e-8


def _has_cone(operation: Operation) -> bool:
    return operation in (PRODUCT, GREATEST, POSITIVE) or operation.curvature is not None


def unguarded(problem: Problem) -> tuple[Problem, float]:
    """Without the guard of an objective such as IFERROR(ratio, 0), and with the cost where that guard acts."""
    graph, objective = problem.graph, problem.objective
    if len(terms := graph.written_out(terms_of(objective))) == 1:
        ((number, weight),) = terms.items()
        if (node := graph.operations.get(number)) and node.operation in (CHOICE, UNLESS_ERROR):
            fixed, varying = sorted(node.arguments[-2:], key=lambda branch: isinstance(branch, Linear))
            if not isinstance(fixed, Linear):
                inner, otherwise = (
                    weighted_sum((weight, 1.0), (it, constant_of(objective))) for it in (varying, fixed)
                )
                cost = problem.sense * constant_of(otherwise)
                return problem._replace(objective=inner), math.inf if math.isnan(cost) else cost
    return problem, math.inf


class Relaxation:
    """Its columns are the variables, then the aids. `near` has likely values, by which cones are scaled."""

    def __init__(self, problem: Problem, spans: Spans, near: Mapping[int, float], sizes: list[float]) -> None:
        self._graph, self._spans, self._near = problem.graph, spans, near
        self.sizes, self._likely = list(sizes), [near[number] for number in range(len(sizes))]
        """The size of each column."""
        self.cones: list[Cone] = []
        self.is_quadratic = True
        self._sides: dict[int, float] = {}
        """For each aid, 1 if it lies above what it stands for, and -1 if below."""
        self._is_nested = False
        self._stand_ins: dict[int, Number] = {}
        self._factors: dict[int, tuple[Number, Number]] = {}
        self._unknown: set[int] = set()
        cost, *excesses = problem.outputs()
        for number in self._reachable([cost, *excesses]):
            if not self._unknown.isdisjoint(self._graph.read_by(number)) or not self._take(number):
                self._unknown.add(number)
        self.rows = [
            self._equation(excess) if row.relation == EQUAL else self._pressing(excess)
            for excess, row in zip(excesses, problem.rows, strict=True)
        ]
        """None for a row that is left out."""
        self.cost = self._pressing(cost)
        self.divisor: Number | None = None
        self.shift, self.is_divisor_positive = 0.0, False
        if self.cost is None:
            self._take_ratio(cost)
        equations = [
            times(-1.0, it or 0.0) for it, row in zip(self.rows, problem.rows, strict=True) if row.relation == EQUAL
        ]
        self.is_exact = not self._is_nested and all(map(self._presses_aids, [self.cost, *self.rows, *equations]))
        """Whether each of its plans is surely one of the real model's, at no greater cost."""

    def _reachable(self, outputs: list[Number]) -> list[int]:
        """Not past a choice: a cone keeps its argument from an error, which a branch that is not taken may have."""
        return self._graph.needed(outputs, lambda operation: operation is QUOTIENT or _has_cone(operation))

    def _presses_aids(self, number: Number | None) -> bool:
        return number is not None and all(
            self._sides.get(aid, 0) * weight >= 0 for aid, weight in terms_of(number).items()
        )

    def _pressing(self, number: Number) -> Number | None:
        """An aid that gains by leaving its place limits nothing. The solver misses that if its weight is slight."""
        return relaxed if self._presses_aids(relaxed := self._relaxed(number)) else None

    def _equation(self, excess: Number) -> Number | None:
        """It presses its aids one way only, so it too is left out if the solver could overlook one."""
        if (relaxed := self._relaxed(excess)) is None:
            return None
        parts = {column: abs(weight) * self.sizes[column] for column, weight in terms_of(relaxed).items()}
        least = _SLIGHT * max([abs(constant_of(relaxed)), *parts.values()])
        return None if any(parts[aid] < least for aid in parts.keys() & self._sides.keys()) else relaxed

    def _take_ratio(self, cost: Number) -> None:
        """A cost that is one quotient, such as Sharpe's ratio, is cost / divisor + shift."""
        terms = self._graph.written_out(terms_of(cost))
        if len(terms) != 1:
            return
        ((number, weight),) = terms.items()
        if (node := self._graph.operations.get(number)) is None or node.operation is not QUOTIENT:
            return
        top, bottom = node.arguments
        self.cost, self.divisor = self._pressing(times(weight, top)), self._relaxed(bottom)
        self.shift, self.is_divisor_positive = constant_of(cost), self._spans.of(bottom).low >= 0
        self._is_nested = True
        if self.divisor is None:
            self.cost = None

    def likely(self, number: Number) -> float:
        return constant_of(number) + sum(self._likely[column] * weight for column, weight in terms_of(number).items())

    def _aid(self, likely: float, side: float, *arguments: Number, share: float = 1e-4) -> Linear:
        """An aid that is likely to be 0 gets a `share` of the size of what it is made from."""
        reach = max(abs(weight) * self.sizes[column] for each in arguments for column, weight in terms_of(each).items())
        self._is_nested |= any(not self._sides.keys().isdisjoint(terms_of(each)) for each in arguments)
        likely = likely if math.isfinite(likely) else reach
        self._sides[len(self.sizes)] = side
        self.sizes.append(max(abs(likely), share * reach))
        self._likely.append(likely)
        return Linear({len(self.sizes) - 1: 1.0})

    def _take(self, number: int) -> bool:
        """Whether the node has a place in the relaxation."""
        if (node := self._graph.operations.get(number)) is None:
            return True
        if node.operation is SQUARE_ROOT and (length := self._length(node.arguments[0])) is not None:
            self._stand_ins[number] = length
            return True
        if not _has_cone(node.operation):
            return False
        relaxed = {id(each): self._relaxed(each) for each in {id(each): each for each in node.arguments}.values()}
        arguments = [found for each in node.arguments if (found := relaxed[id(each)]) is not None]
        if len(arguments) < len(node.arguments) or Linear not in map(type, arguments):
            return False
        if node.operation is PRODUCT:
            self._factors[number] = arguments[0], arguments[1]
            return True
        self.is_quadratic = False
        return self._take_curved(number, node, arguments)

    def _take_curved(self, number: int, node: Node, arguments: list[Number]) -> bool:
        if node.operation is POSITIVE:
            self._stand_ins[number], self._is_nested = arguments[0], True
            self.cones.append(Cone(ConeKind.NON_NEGATIVE, arguments))
            return True
        # A kink's result is as large as its arguments as soon as the plan crosses it.
        share = 1.0 if node.operation is GREATEST else 1e-4
        aid = self._stand_ins[number] = self._aid(self._near[number], 1.0, *arguments, share=share)
        if node.operation.curvature is None:
            self.cones.append(Cone(ConeKind.NON_NEGATIVE, [difference(aid, argument) for argument in arguments]))
            return True
        found = node.operation.curvature(
            aid, arguments[0], self._spans.of(node.arguments[0]), self.likely(arguments[0])
        )
        if found is not None:
            self.cones.append(found.cone)
            self._sides[len(self.sizes) - 1] = 1.0 if found.is_convex else -1.0
            if math.isfinite(self._near[number]) and self._near[number]:
                self.sizes[-1] = max(abs(self._near[number]), min(self.sizes[-1], 1.0))
            # A cone may allow what is an error in Excel.
            self._is_nested = True
        return found is not None

    def _split(self, number: Number) -> tuple[list[Product], Number] | None:
        """Its products, and the rest."""
        if not self._unknown.isdisjoint(terms_of(number)) or not math.isfinite(constant_of(number)):
            return None
        terms = self._graph.written_out(terms_of(number))
        plain = {term: weight for term, weight in terms.items() if term < self._graph.first}
        others = [(terms[term], self._stand_ins[term]) for term in terms if term in self._stand_ins]
        parts = (1.0, Linear(plain) if plain else 0.0), (1.0, constant_of(number)), *others
        products = [Product(weight, *self._factors[term]) for term, weight in terms.items() if term in self._factors]
        return products, weighted_sum(*zip(*parts, strict=True))

    def _relaxed(self, number: Number) -> Number | None:
        if (split := self._split(number)) is None or not split[0]:
            return split and split[1]
        if (squares := as_squares(split[0])) is None:
            return None
        if Linear not in map(type, squares.roots):
            return weighted_sum((1.0, 1.0, squares.sign), (split[1], squares.rest, self._size(squares.roots) ** 2))
        length = self._aid(self._size(squares.roots), 1.0, *squares.roots)
        unit = self.sizes[-1]
        self.sizes[-1], self._likely[-1] = unit**2, self._likely[-1] ** 2
        share = times(unit**-2, length)
        ends = [weighted_sum((1.0, 1.0), (share, one)) for one in (1.0, -1.0)]
        self.cones.append(Cone(ConeKind.SECOND_ORDER, [*ends, *(times(2 / unit, root) for root in squares.roots)]))
        return weighted_sum((1.0, 1.0, squares.sign), (split[1], squares.rest, length))

    def _length(self, number: Number) -> Linear | None:
        """For the square root of a convex quadratic, such as a standard deviation."""
        if (split := self._split(number)) is None or not split[0]:
            return None
        if (roots := as_length(*split)) is None or Linear not in map(type, roots):
            return None
        length = self._aid(self._size(roots), 1.0, *roots)
        self.cones.append(Cone(ConeKind.SECOND_ORDER, [length, *roots]))
        return length

    def _size(self, roots: list[Number]) -> float:
        return math.hypot(*map(self.likely, roots))
