"""Puts the derived rows together as a Program. Auxiliary variables and rows come after the user's."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from xlsolver.formulas.linear import Linear, Number, Subtotals, Terms, plus, weighted_sum
from xlsolver.matrix import Matrix
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Program
from xlsolver.solution import Sides
from xlsolver.solver_models.bounds import Limits
from xlsolver.solver_models.dialog import Relation
from xlsolver.solver_models.sides import Comparison
from xlsolver.solver_models.subtotals import simplified, written_out

RELATIONS = {Relation.AT_MOST: AT_MOST, Relation.EQUAL: EQUAL, Relation.AT_LEAST: AT_LEAST}


def terms_of(number: Number) -> Terms:
    return number.terms if isinstance(number, Linear) else {}


def constant_of(number: Number) -> float:
    return number.constant if isinstance(number, Linear) else float(number)


def assemble(
    objective: Number, maximise: bool, comparisons: Sequence[Comparison], limits: Limits, subtotals: Subtotals
) -> tuple[Program, Sides]:
    count, variables = len(comparisons), subtotals.first
    moved = [terms_of(row.right) for row in comparisons]
    differences = [
        terms_of(weighted_sum((1.0, -1.0), (row.left, row.right)) if right else row.left)
        for row, right in zip(comparisons, moved, strict=True)
    ]
    both, kept = simplified(differences + moved * any(moved), subtotals)
    first_binary = variables + len(subtotals.terms)
    binaries = sum(len(group) ** 2 for group in limits.all_different)
    extra = [(terms | {number: -1.0}, 0.0) for number, terms in kept.items()]
    extra += _all_different_rows(limits.all_different, first_binary)
    width = variables + len(kept) + binaries
    columns = np.zeros(first_binary + binaries, np.int64)
    columns[np.r_[:variables, np.array(list(kept), np.int64), first_binary : len(columns)]] = np.arange(width)

    costs = written_out(terms_of(objective), subtotals)
    cost = np.zeros(width)
    cost[list(costs)] = list(costs.values())
    rhs = [plus(constant_of(row.right), -constant_of(row.left)) for row in comparisons]
    integer = np.array(limits.integer + [False] * len(kept) + [True] * binaries)
    program = Program(
        cost,
        _matrix([*both[:count], *(terms for terms, _ in extra)], columns, width),
        np.array(rhs + [value for _, value in extra], np.float64),
        np.array([RELATIONS[row.relation] for row in comparisons] + [EQUAL] * len(extra), np.int8),
        maximise,
        np.array(limits.lower + [-math.inf] * len(kept) + [0.0] * binaries),
        np.array(limits.upper + [math.inf] * len(kept) + [1.0] * binaries),
        integer if integer.any() else None,
        constant_of(objective),
    )
    return program, Sides(
        np.array([0.0 if isinstance(row.right, Linear) else row.right for row in comparisons], np.float64),
        np.array([constant_of(row.left) for row in comparisons], np.float64),
        _matrix(both[count:], columns, width) if any(moved) else None,
    )


def _all_different_rows(groups: Sequence[Sequence[int]], first: int) -> Iterator[tuple[Terms, float]]:
    """An assignment: a binary for each cell and value, one value to a cell, and one cell to a value."""
    for group in groups:
        size = len(group)
        for place, variable in enumerate(group):
            values = range(first + place * size, first + (place + 1) * size)
            yield {binary: float(value) for value, binary in enumerate(values, 1)} | {variable: -1.0}, 0.0
            yield dict.fromkeys(values, 1.0), 1.0
            yield dict.fromkeys(range(first + place, first + size * size, size), 1.0), 1.0
        first += size * size


def _matrix(rows: Sequence[Terms], columns: NDArray[np.int64], width: int) -> Matrix:
    return Matrix.from_triplets(
        (len(rows), width),
        np.repeat(np.arange(len(rows)), np.array([len(row) for row in rows], np.int64)),
        columns[np.fromiter(chain.from_iterable(rows), np.int64)],
        np.fromiter(chain.from_iterable(map(dict.values, rows)), np.float64),
    ).without_dust()
