"""What is made of a Solver model whose formulas are not linear."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, cast

from xlsolver.expressions.assembly import linear_program
from xlsolver.expressions.operations.pieces import GREATEST
from xlsolver.expressions.problem import Problem
from xlsolver.formulas.values import Blocked
from xlsolver.model import Model
from xlsolver.nonlinear.piecewise import NoBounds, as_linear
from xlsolver.solver_models.model import SolverModel
from xlsolver.solver_models.recalculation import Recalculation
from xlsolver.workbook.address import Cell


def nonlinear_model(
    problem: Problem,
    untraced: Blocked | None,
    recalculation: Recalculation,
    labels: Sequence[Sequence[str]],
    cells: dict[str, Any],
) -> SolverModel:
    """`cells` has the fields of a SolverModel that say where it lies."""
    saved, formulas = recalculation.saved(), recalculation.formulas()
    recalculation.note_random_numbers()
    if untraced is not None:
        recalculation.refuse_if_impossible()
        origin = untraced.cell or cells["variable_cells"][0]
        problem = formulas.standing_in(problem, lambda side: side != side, untraced.reason, origin)
    operations = problem.operations()
    # The roughest operation is the one that decides the method.
    roughest = max(operations, key=lambda node: node.operation.texture)
    cell = cast(Cell, roughest.origin)
    cause = f"{cell} makes the model nonlinear: it {roughest.operation.does}."
    with suppress(NoBounds):
        if (
            all(node.operation is GREATEST for node in operations)
            and (pieces := as_linear(problem))
            and pieces.is_convex
        ):
            from xlsolver.solver_models.piecewise_model import PiecewiseSolverModel

            program, sides = linear_program(pieces.problem)
            model = Model.from_program(program, labels[0], labels[1], sides)
            return PiecewiseSolverModel(model=model, formulas=formulas, cause=cause, nonlinear_cell=cell, **cells)
    from xlsolver.nonlinear.model import NonlinearModel
    from xlsolver.solver_models.nonlinear_model import NonlinearSolverModel

    return NonlinearSolverModel(
        model=NonlinearModel(problem, saved, formulas, labels, cause), nonlinear_cell=cell, **cells
    )
