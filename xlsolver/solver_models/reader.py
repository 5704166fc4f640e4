"""Derives a linear program from a sheet's formulas and its Solver dialog."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.formulas.calculation import Calculation
from xlsolver.formulas.collector import collector_paused
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.linear import Linear
from xlsolver.formulas.source import Source
from xlsolver.formulas.values import Key
from xlsolver.model import Model
from xlsolver.modelling.sheet_model import note_if_aimless
from xlsolver.notes import note
from xlsolver.program import RELATION_SIGNS, Program
from xlsolver.solver_models.assembly import RELATIONS, assemble
from xlsolver.solver_models.bounds import Bounds
from xlsolver.solver_models.dialog import OPEN_SOLVER, Dialog, Goal, Relation, read_dialog
from xlsolver.solver_models.direct_inputs import DirectInputs, OnDemand
from xlsolver.solver_models.labels import labels
from xlsolver.solver_models.model import SolverModel
from xlsolver.solver_models.sides import Comparison, Deriver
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
    comparisons: list[Comparison] = []
    for constraint in dialog.constraints:
        if constraint.right is None:
            limits.declare(constraint, dialog, hidden, faults)
        else:
            comparisons += deriver.comparisons(constraint)
    objective = deriver.number(dialog.objective) if dialog.objective else 0.0
    deriver.report_obstacles()
    faults.raise_any()

    rows = limits.take_bounds(comparisons, dialog.non_negative)
    is_constant = not isinstance(objective, Linear)
    if dialog.objective and dialog.goal is Goal.REACH:
        rows.append(Comparison(dialog.objective, objective, Relation.EQUAL, dialog.target))
        objective = dialog.target
    program, sides = assemble(objective, dialog.goal is Goal.MAXIMISE, rows, limits, calculation.subtotals)
    _check_size_of_numbers(program, dialog, rows)
    deriver.warn_of_numbers_as_text()
    deriver.warn_of_empty_limits()
    _warn_of_settings(dialog)
    if dialog.objective and (is_constant or dialog.goal is not Goal.REACH):
        note_if_aimless(program, f"The objective {dialog.objective}", "Check its formula.", dialog.objective)

    inputs = DirectInputs(calculation.dependence, dialog, variables)
    return SolverModel(
        sheet=sheet,
        model=Model.from_program(program, *_labels(source, sheet, variables, rows), sides=sides),
        kind="Solver",
        sources=list(_sources(dialog)),
        also_read=list(_right_sides(calculation.dependence, dialog)),
        variable_cells=list(variables),
        constraint_cells=[row.cell for row in rows],
        cost_cells=OnDemand(len(variables), lambda: inputs.cost_cells(program.cost.tolist())),
        rhs_cells=OnDemand(len(rows), lambda: inputs.rhs_cells(rows, program.rhs.tolist())),
        variable_areas=dialog.variables,
        formula_cells=[cell for cell in variables if cell in source.formulas[cell.sheet]],
    )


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
