"""Finds the uses of ABS, MIN and MAX that are convex: those whose result the model would never like to be larger."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from xlsolver.expressions.graph import Graph, Node
from xlsolver.expressions.linear import Linear, constant_of, difference, terms_of, times, weighted_sum
from xlsolver.expressions.operations.definition import SUM
from xlsolver.expressions.operations.pieces import GREATEST
from xlsolver.expressions.problem import Problem
from xlsolver.matrix import Floats
from xlsolver.program import EQUAL

_OUTPUTS_AT_ONCE = 1024


def with_shared_kinks(problem: Problem) -> Problem:
    """Writes kinks that lie at one place in terms of the first, so that only their net effect counts.

    Interest earned on MAX(balance, 0) is not convex, but with dearer interest paid on MIN(balance, 0) the two are.
    """
    graph = problem.graph.copy()
    firsts: dict[Hashable, tuple[Linear, float]] = {}
    for number in graph.needed(problem.sides()):
        node = graph.operations.get(number)
        if node is None or node.operation is not GREATEST or len(node.arguments) != 2:
            continue
        gap, base = difference(*node.arguments), node.arguments[1]
        if not isinstance(gap, Linear):
            continue
        lead = gap.terms[min(gap.terms)]
        place = frozenset(
            (term, f"{value / lead + 0.0:.11e}") for term, value in [*gap.terms.items(), (-1, gap.constant)]
        )
        if place not in firsts:
            firsts[place] = Linear(terms_of(over := difference(Linear({number: 1.0}), base)), constant_of(over)), lead
            continue
        first_over, first_lead = firsts[place]
        ratio = lead / first_lead
        # max(k·g, 0) is k·max(g, 0) for a positive k, and k·g - k·max(g, 0) for a negative one.
        same = weighted_sum((1.0, abs(ratio), float(ratio < 0)), (base, first_over, gap))
        graph.operations[number] = Node(SUM, (same,), node.origin)
    return problem._replace(graph=graph)


def pressed_down(problem: Problem) -> set[int]:
    """The nodes for which a larger result can never lower the cost or a row's excess.

    The range of each output's slope by each node is carried back through the graph.
    """
    graph, (cost, *excesses) = problem.graph, problem.outputs()
    equations = [times(-1.0, it) for it, row in zip(excesses, problem.rows, strict=True) if row.relation == EQUAL]
    outputs = [it for it in (cost, *excesses, *equations) if any(map(graph.is_node, terms_of(it)))]
    needed = graph.needed(problem.sides())
    slopes = {number: _slopes(graph, number) for number in needed}
    pressed = {number for number in needed if graph.node(number).operation is GREATEST}
    for first in range(0, len(outputs), _OUTPUTS_AT_ONCE):
        some = outputs[first : first + _OUTPUTS_AT_ONCE]
        ranges: dict[int, Floats] = defaultdict(lambda: np.zeros((2, min(len(outputs), _OUTPUTS_AT_ONCE))))
        for place, output in enumerate(some):
            for term, weight in terms_of(output).items():
                if term in slopes:
                    ranges[term][:, place] = weight
        for number in reversed(needed):
            if (own := ranges.pop(number, None)) is None:
                continue
            if not own[0].min() >= 0:
                pressed.discard(number)
            for term, (low, high) in slopes[number].items():
                with np.errstate(all="ignore"):
                    corners = np.concatenate((low * own, high * own))
                    ranges[term] += corners.min(axis=0), corners.max(axis=0)
    return pressed


def _slopes(graph: Graph, number: int) -> dict[int, tuple[float, float]]:
    """The least and greatest slope of a node by each node that it reads. Of other operations, nothing is known."""
    operation, arguments, _ = graph.node(number)
    weights: dict[int, list[float]] = defaultdict(list)
    for argument in arguments:
        for term, weight in terms_of(argument).items():
            if graph.is_node(term):
                weights[term].append(weight)
    if operation not in (GREATEST, SUM):
        return dict.fromkeys(weights, (-np.inf, np.inf))
    padded = {term: each + [0.0] * (len(each) < len(arguments)) for term, each in weights.items()}
    return {term: (min(each), max(each)) for term, each in padded.items()}
