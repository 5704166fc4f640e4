"""Derives a model from a sheet's formulas and its Solver dialog."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.expressions.assembly import linear_program
from xlsolver.expressions.linear import Linear
from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.collector import collector_paused
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Key
from xlsolver.model import Model
from xlsolver.modelling.review import listed
from xlsolver.modelling.sheet_model import note_if_aimless
from xlsolver.notes import note
from xlsolver.program import RELATION_SIGNS, Program
from xlsolver.solver_models.bounds import Bounds
from xlsolver.solver_models.dialog import OPEN_SOLVER, Dialog, Goal, read_dialog
from xlsolver.solver_models.direct_inputs import DirectInputs, OnDemand
from xlsolver.solver_models.labels import labels
from xlsolver.solver_models.model import SolverModel
from xlsolver.solver_models.recalculation import Recalculation
from xlsolver.solver_models.sides import RELATIONS, Comparison, Deriver
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.protocol import Cells


@collector_paused()
def read_solver_model(book: Cells, sheet: str) -> SolverModel:
    source, faults = Source(book), Faults()
    dialog = read_dialog(source, sheet, faults)
    hidden = _covered(source, [*dialog.variables, *(area for each in dialog.constraints for area in each.left)])
    variables = _variables(source, dialog, hidden, faults)
    unknowns: dict[Key, Linear] = {cell: Linear({number: 1.0}) for cell, number in variables.items()}
    calculation = Calculation(Dependence(source, variables), unknowns, len(variables))
    deriver, limits = Deriver(calculation, sheet, hidden, faults), Bounds(variables)
    for constraint in dialog.constraints:
        if constraint.right is None:
            limits.declare(constraint, dialog, hidden, faults)
    objective, comparisons = deriver.model(dialog)
    deriver.report_obstacles(faults)
    faults.raise_any()

    target = [len(comparisons) - 1] if dialog.objective and dialog.goal is Goal.REACH else []
    kept = limits.take_bounds(comparisons[: len(comparisons) - len(target)], dialog.non_negative) + target
    rows = [comparisons[place] for place in kept]
    problem = limits.problem(calculation.graph, objective, dialog.goal is Goal.MAXIMISE, [row.row() for row in rows])
    deriver.warn_of_numbers_as_text()
    deriver.warn_of_empty_limits()
    _warn_of_settings(dialog)
    names = _labels(source, sheet, variables, rows)
    cells: dict[str, Any] = dict(
        sheet=sheet,
        kind="Solver",
        sources=list(_sources(dialog)),
        also_read=list(_right_sides(calculation.dependence, dialog)),
        variable_cells=list(variables),
        constraint_cells=[row.cell for row in rows],
        variable_areas=dialog.variables,
        has_target=bool(target),
        formula_cells=[cell for cell in variables if cell in source.formulas[cell.sheet]],
    )
    is_linear = not deriver.untraced and not problem.operations()
    _mind_lost_constraints(dialog, is_linear)
    recalculation = partial(Recalculation, calculation.dependence, dialog, list(variables), hidden, kept)
    if not is_linear:
        from xlsolver.solver_models.nonlinear_reader import nonlinear_model

        model = nonlinear_model(problem, deriver.untraced, recalculation(), names, cells)
    else:
        program, sides = linear_program(problem)
        _check_size_of_numbers(program, dialog, rows)
        cells["model"] = Model.from_program(program, *names, sides=sides)
        if any(node.operation.can_fail for node in calculation.graph.operations.values()):
            from xlsolver.solver_models.piecewise_model import CheckedSolverModel

            model = CheckedSolverModel(formulas=recalculation().formulas(), **cells)
        else:
            model = SolverModel(**cells)
    program, inputs = model.model.program, DirectInputs(calculation.dependence, dialog, variables)
    if dialog.objective and not (target and isinstance(rows[-1].left, Linear)) and not deriver.untraced:
        aim = program if isinstance(objective, Linear) else program._replace(cost=np.zeros(1))
        note_if_aimless(aim, f"The objective {dialog.objective}", "Check its formula.", dialog.objective)
    model.cost_cells = OnDemand(len(variables), lambda: inputs.cost_cells(program.cost.tolist()))
    model.rhs_cells = OnDemand(len(rows), lambda: inputs.rhs_cells(rows, program.rhs.tolist()))
    return model


def _covered(source: Source, areas: Sequence[Area]) -> set[Cell]:
    """The cells of these areas that a merged cell hides. They are neither variables nor constraints."""
    return {
        cell
        for sheet in {area.sheet for area in areas}
        for merged in source.book.merged(sheet)
        for area in areas
        if (shared := merged.overlap(area))
        for cell in shared.cells()
        if cell != merged[:3]
    }


def _variables(source: Source, dialog: Dialog, hidden: set[Cell], faults: Faults) -> dict[Cell, int]:
    cells = dict.fromkeys(cell for area in dialog.variables for cell in area.cells() if cell not in hidden)
    for area in dialog.variables:
        formulas = source.formulas[area.sheet]
        for array in {formulas[cell].array for cell in source.formula_index[area.sheet].within(area)}:
            if array and (shared := array.overlap(area)) and shared != array:
                faults.add(
                    f"The variable cell {shared.cell(0, 0)} is part of the array formula in {array.a1}. Clear it."
                )
    if not cells:
        faults.raise_any()
        raise ModelError(f"The Solver model of {quote_sheet(dialog.sheet)} has no variable. {OPEN_SOLVER} and add one.")
    return {cell: number for number, cell in enumerate(cells)}


def _check_size_of_numbers(program: Program, dialog: Dialog, rows: Sequence[Comparison]) -> None:
    in_row, _, values = program.matrix.triplets()
    overflowed = [*in_row[~np.isfinite(values)], *np.flatnonzero(~np.isfinite(program.rhs))]
    if overflowed or not np.isfinite([*program.cost[~np.isfinite(program.cost)], program.constant]).all():
        where = rows[min(*overflowed, len(rows) - 1)].cell if overflowed else dialog.objective
        raise ModelError(f"{where} works out to numbers too large to calculate with. Check the inputs that it reads.")


def _mind_lost_constraints(dialog: Dialog, is_linear: bool) -> None:
    """A linear model means nothing without its constraints. A ratio or a fit may, so it is solved as it stands."""
    if not dialog.lost:
        return
    fault = (
        f"The Solver model of {quote_sheet(dialog.sheet)} once had constraints on {listed(dialog.lost)}, but the file "
        "has lost their relations and limits, as happens when another program saves it."
    )
    cure = f"{OPEN_SOLVER}, add the constraints again, and check Max or Min."
    if is_linear:
        raise ModelError(f"{fault} {cure}")
    note(f"{fault} The plan is for the model WITHOUT them, so do not act on it yet. {cure}")


def _warn_of_settings(dialog: Dialog) -> None:
    if dialog.ignores_integers and any(constraint.right is None for constraint in dialog.constraints):
        note(
            f"The Solver model of {quote_sheet(dialog.sheet)} is set to ignore its integer constraints, so the "
            "plan may hold fractions. For whole numbers, clear Ignore Integer Constraints in Solver's Options."
        )


def _labels(
    source: Source, sheet: str, variables: Mapping[Cell, int], rows: Sequence[Comparison]
) -> tuple[list[str], list[str]]:
    """A cell in several constraints is told apart by the relation, and failing that by a number."""
    uses = Counter(row.cell for row in rows)
    of_variables, of_cells = labels(source, sheet, variables, list(variables), list(uses))
    by_cell = dict(zip(uses, of_cells, strict=True))
    seen: Counter[str] = Counter()
    of_rows = []
    for row in rows:
        label = by_cell[row.cell]
        if uses[row.cell] > 1:
            label += f" {RELATION_SIGNS[RELATIONS[row.relation]]}"
            seen[label] += 1
            label += f" ({seen[label]})" * (seen[label] > 1)
        of_rows.append(label)
    return of_variables, of_rows


def _sources(dialog: Dialog) -> Iterable[tuple[str, Area]]:
    if dialog.objective:
        yield "Objective", dialog.objective.area()
    yield from (("Variables", area) for area in dialog.variables)
    yield from ((f"Constraint {each.text}", area) for each in dialog.constraints for area in each.left)


def _right_sides(dependence: Dependence, dialog: Dialog) -> Iterable[Area]:
    for constraint in dialog.constraints:
        for read in (constraint.right and dependence.reads(constraint.right, dialog.sheet, 1, 1)) or ():
            yield read if isinstance(read, Area) else Cell(*read).area()
