"""Puts the derived rows together as a Program. Auxiliary variables and rows come after the user's."""

import math
from collections.abc import Sequence

import numpy as np

from xlsolver.formulas.linear import Linear, Number, Subtotals, Terms, plus, weighted_sum
from xlsolver.matrix import Matrix
from xlsolver.modelling.builder import Builder, Places
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Program
from xlsolver.solution import Sides
from xlsolver.solver_models.bounds import Bounds
from xlsolver.solver_models.dialog import Relation
from xlsolver.solver_models.sides import Comparison
from xlsolver.solver_models.subtotals import simplified, written_out

RELATIONS = {Relation.AT_MOST: AT_MOST, Relation.EQUAL: EQUAL, Relation.AT_LEAST: AT_LEAST}


def terms_of(number: Number) -> Terms:
    return number.terms if isinstance(number, Linear) else {}


def constant_of(number: Number) -> float:
    return number.constant if isinstance(number, Linear) else float(number)


def assemble(
    objective: Number, maximise: bool, comparisons: Sequence[Comparison], limits: Bounds, subtotals: Subtotals
) -> tuple[Program, Sides]:
    count, variables = len(comparisons), subtotals.first
    moved = [terms_of(row.right) for row in comparisons]
    differences = [
        terms_of(weighted_sum((1.0, -1.0), (row.left, row.right)) if right else row.left)
        for row, right in zip(comparisons, moved, strict=True)
    ]
    both, kept = simplified(differences + moved * any(moved), subtotals)
    built = Builder()
    cells = built.variables("cells", variables, limits.lower, limits.upper, whole=limits.integer)
    # A term is numbered as a variable cell or as a subtotal.
    places = np.zeros(variables + len(subtotals.terms), np.int64)
    places[:variables], places[list(kept)] = cells, built.variables("subtotals", len(kept), -math.inf)
    rhs = [plus(constant_of(row.right), -constant_of(row.left)) for row in comparisons]
    rows = built.rows("constraints", count, [RELATIONS[row.relation] for row in comparisons], rhs)
    built.add_terms(rows, both[:count], places)
    definitions = [terms | {number: -1.0} for number, terms in kept.items()]
    built.add_terms(built.rows("subtotals", len(kept), EQUAL), definitions, places)
    for number, group in enumerate(limits.all_different):
        _keep_all_different(built, number, cells[group])
    costs = written_out(terms_of(objective), subtotals)
    program = built.program(maximise, [(places[list(costs)], list(costs.values()))], constant_of(objective))
    return program._replace(matrix=program.matrix.without_dust()), Sides(
        np.array([0.0 if isinstance(row.right, Linear) else row.right for row in comparisons], np.float64),
        np.array([constant_of(row.left) for row in comparisons], np.float64),
        _right_sides(both[count:], places, built.width) if any(moved) else None,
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
