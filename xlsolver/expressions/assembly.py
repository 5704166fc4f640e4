"""Puts a linear Problem together as a Program. Auxiliary variables and rows come after the user's."""

import math
from collections.abc import Sequence

import numpy as np

from xlsolver.expressions.linear import Linear, Terms, constant_of, difference, plus, terms_of
from xlsolver.expressions.problem import Problem
from xlsolver.expressions.subtotals import simplified
from xlsolver.matrix import Matrix
from xlsolver.modelling.builder import Builder, Places
from xlsolver.program import EQUAL, Program
from xlsolver.solution import Sides


def linear_program(problem: Problem) -> tuple[Program, Sides]:
    graph, own, every = problem.graph, problem.rows, [*problem.rows, *problem.aid_rows]
    moved = [terms_of(row.right) for row in own]
    differences = [terms_of(difference(left, right) if isinstance(right, Linear) else left) for left, _, right in every]
    both, kept = simplified(differences + moved * any(moved), graph)
    built = Builder()
    cells = built.variables("cells", graph.first, problem.lower, problem.upper, whole=problem.whole)
    # A term is numbered as a variable cell, a subtotal or an aid.
    places = np.zeros(graph.size, np.int64)
    places[: graph.first], places[list(kept)] = cells, built.variables("subtotals", len(kept), -math.inf)
    lower, upper, whole = np.array(list(problem.aids.values()), np.float64).reshape(-1, 3).T
    places[list(problem.aids)] = built.variables("aids", len(lower), lower, upper, whole=whole)
    rhs = [plus(constant_of(row.right), -constant_of(row.left)) for row in every]
    rows = built.rows("constraints", len(every), [row.relation for row in every], rhs)
    built.add_terms(rows, both[: len(every)], places)
    definitions = [terms | {number: -1.0} for number, terms in kept.items()]
    built.add_terms(built.rows("subtotals", len(kept), EQUAL), definitions, places)
    for number, group in enumerate(problem.all_different):
        _keep_all_different(built, number, cells[list(group)])
    costs = graph.written_out(terms_of(problem.objective))
    objective = [(places[list(costs)], list(costs.values()))]
    program = built.program(problem.maximise, objective, constant_of(problem.objective))
    return program._replace(matrix=program.matrix.without_dust()), Sides(
        np.array([0.0 if isinstance(row.right, Linear) else row.right for row in own], np.float64),
        np.array([constant_of(row.left) for row in own], np.float64),
        _right_sides(both[len(every) :], places, built.width) if any(moved) else None,
    )


def _keep_all_different(built: Builder, number: int, cells: Places) -> None:
    """An assignment: a binary for each cell and value, one value to a cell, and one cell to a value."""
    size = len(cells)
    chosen = built.variables(("chosen", number), size * size, upper=1.0, whole=True).reshape(size, size)
    rows = built.rows(("different", number), 3 * size, EQUAL, np.tile([0.0, 1.0, 1.0], size)).reshape(size, 3)
    built.add(rows[:, 0], cells, -1.0)
    built.add(rows[:, :1], chosen, np.arange(1.0, size + 1))
    built.add(rows[:, 1:2], chosen, 1.0)
    built.add(rows[:, 2:], chosen.T, 1.0)


def _right_sides(terms: Sequence[Terms], places: Places, width: int) -> Matrix:
    built = Builder()
    built.variables("all", width)
    built.add_terms(built.rows("right sides", len(terms), EQUAL), terms, places)
    return built.program(False).matrix.without_dust()
