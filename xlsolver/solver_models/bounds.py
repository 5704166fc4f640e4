"""What the constraints say of single variables: bounds and whole numbers."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from xlsolver.expressions.graph import Graph
from xlsolver.expressions.linear import Linear, Number
from xlsolver.expressions.problem import Problem, Row
from xlsolver.program import NO_LIMIT
from xlsolver.solver_models.dialog import OPEN_SOLVER, Constraint, Dialog, Relation
from xlsolver.solver_models.sides import Comparison
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Cell

_MOST_DIFFERENT = 1000


class Bounds:
    def __init__(self, variables: Mapping[Cell, int]) -> None:
        self._variables = variables
        self.lower = [-math.inf] * len(variables)
        self.upper = [math.inf] * len(variables)
        self.integer = [False] * len(variables)
        self.all_different: list[list[int]] = []

    def declare(self, constraint: Constraint, dialog: Dialog, hidden: set[Cell], faults: Faults) -> None:
        """Takes in an integer, binary or all-different constraint."""
        cells = list(dict.fromkeys(cell for area in constraint.left for cell in area.cells() if cell not in hidden))
        if stray := next((cell for cell in cells if cell not in self._variables), None):
            faults.add(
                f"{stray} is not a variable cell, so the constraint {constraint.text} cannot hold. "
                f"{OPEN_SOLVER} and add the cell to the variables, or change the constraint."
            )
            return
        members = [self._variables[cell] for cell in cells]
        spans = {Relation.BINARY: (0.0, 1.0), Relation.ALL_DIFFERENT: (1.0, float(len(members)))}
        low, high = spans.get(constraint.relation, (-math.inf, math.inf))
        for member in members:
            self.integer[member] = not dialog.ignores_integers
            self.lower[member], self.upper[member] = max(self.lower[member], low), min(self.upper[member], high)
        if constraint.relation is Relation.ALL_DIFFERENT and members and not dialog.ignores_integers:
            self.all_different.append(members)
            if len(members) > _MOST_DIFFERENT:
                faults.add(
                    f"{cells[0]} begins {len(members):,} all-different cells, past the limit of {_MOST_DIFFERENT:,}. "
                    "Use fewer."
                )

    def take_bounds(self, comparisons: Sequence[Comparison], non_negative: bool) -> list[int]:
        """The places of those that are rows. Bounds that contradict each other are, so that they can be named."""
        lower, upper = self.lower.copy(), self.upper.copy()
        bounded = [self._bounded(comparison) for comparison in comparisons]
        has_floor = {variable for variable, low in enumerate(lower) if low > -math.inf}
        for variable, (_, _, relation, limit, _) in zip(bounded, comparisons, strict=True):
            if variable is not None and not isinstance(limit, Linear):
                if relation is not Relation.AT_MOST:
                    has_floor.add(variable)
                    lower[variable] = max(lower[variable], limit if limit > -NO_LIMIT else -math.inf)
                if relation is not Relation.AT_LEAST:
                    upper[variable] = min(upper[variable], limit if limit < NO_LIMIT else math.inf)
        crossed = set()
        for variable, (low, high) in enumerate(zip(lower, upper, strict=True)):
            if non_negative and variable not in has_floor:
                low = self.lower[variable] = 0.0
            if low > high:
                crossed.add(variable)
            else:
                self.lower[variable], self.upper[variable] = low, high
        return [place for place, variable in enumerate(bounded) if variable is None or variable in crossed]

    def problem(self, graph: Graph, objective: Number, maximise: bool, rows: Sequence[Row]) -> Problem:
        lower, upper, whole = np.array(self.lower), np.array(self.upper), np.array(self.integer)
        return Problem(graph, objective, maximise, rows, lower, upper, whole, self.all_different)

    def _bounded(self, comparison: Comparison) -> int | None:
        is_fixed = not isinstance(comparison.right, Linear) and not math.isnan(comparison.right)
        return self._variables.get(comparison.cell) if is_fixed else None
