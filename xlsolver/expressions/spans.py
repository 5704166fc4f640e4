"""The least and the greatest value that each node can take, as far as interval arithmetic can tell."""

import math
from collections.abc import Iterable

from xlsolver.expressions.graph import Graph
from xlsolver.expressions.linear import Linear, Number, constant_of, terms_of, times
from xlsolver.expressions.operations.definition import Span
from xlsolver.expressions.operations.smooth import PRODUCT
from xlsolver.expressions.problem import Problem
from xlsolver.program import EQUAL

_ROUNDS = 3
# Writing sums out takes time that grows with the square of their number.
_MOST_SUMS = 2000


class Spans(dict[int, Span]):
    def __init__(self, graph: Graph, needed: Iterable[int], variables: Iterable[Span]) -> None:
        super().__init__(enumerate(variables))
        for number in needed:
            operation, arguments, _ = graph.node(number)
            low, high = operation.span(*map(self.of, arguments))
            if operation is PRODUCT and arguments[0] is arguments[1]:
                low = max(low, 0.0)
            self[number] = Span(low, high) if low <= high else Span()

    def of(self, number: Number) -> Span:
        low = high = constant_of(number)
        for term, weight in terms_of(number).items():
            if weight:
                least, most = self[term] if weight > 0 else self[term][::-1]
                low, high = low + weight * least, high + weight * most
        return Span(-math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high)


def spans_of(problem: Problem) -> Spans:
    """Within the variables' bounds, and those that the linear rows imply."""
    graph, excesses = problem.graph, problem.outputs()[1:]
    limits = [
        *excesses,
        *(times(-1.0, it) for it, row in zip(excesses, problem.rows, strict=True) if row.relation == EQUAL),
    ]
    variables = list(map(Span, problem.lower.tolist(), problem.upper.tolist()))
    if len(graph.sums) <= _MOST_SUMS:
        limits = list(map(graph.expanded, limits))
    linear = [limit for limit in limits if isinstance(limit, Linear) and max(limit.terms) < graph.first]
    for _ in range(_ROUNDS):
        for limit in linear:
            _tighten(variables, limit)
    return Spans(graph, graph.needed(problem.sides()), variables)


def _tighten(variables: list[Span], limit: Linear) -> None:
    """The limit is at most 0, so no term can be more than the others leave room for."""
    least = {term: weight * variables[term][weight < 0] for term, weight in limit.terms.items() if weight}
    endless = [term for term, value in least.items() if not math.isfinite(value)]
    known = math.fsum([limit.constant, *filter(math.isfinite, least.values())])
    for term in endless if len(endless) == 1 else [] if endless else least:
        weight, (low, high) = limit.terms[term], variables[term]
        end = ((0.0 if endless else least[term]) - known) / weight
        variables[term] = Span(low, min(high, max(end, low))) if weight > 0 else Span(max(low, min(end, high)), high)
