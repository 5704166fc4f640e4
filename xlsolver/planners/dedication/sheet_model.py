"""A dedication as a model on a sheet."""

import math
from dataclasses import dataclass
from functools import partial

from xlsolver.modelling.sheet_model import Answer, Options, SheetModel
from xlsolver.planners.dedication.finding import PLANNER
from xlsolver.planners.dedication.formulation import DedicationFormulation
from xlsolver.planners.dedication.headers import LIABILITIES
from xlsolver.planners.dedication.portfolio import BondPortfolio
from xlsolver.planners.dedication.reading.problem import read_problem
from xlsolver.planners.dedication.report import DedicationTables, dedication_page
from xlsolver.planners.dedication.terms import DedicationProblem
from xlsolver.tables.blocks import Faults
from xlsolver.tables.headers import refuse_scale_above
from xlsolver.tables.specs import Inputs
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Cells


@dataclass(kw_only=True)
class DedicationModel(SheetModel):
    formulation: DedicationFormulation

    def answer(self, options: Options) -> Answer:
        solution = self.solve(options)
        tables = DedicationTables(BondPortfolio(self.formulation, solution, options.thorough, options.time_limit))
        return Answer(solution, [], [partial(dedication_page, tables, self.sheet)], tables.summary(), tables.details())


def _check_scale(book: Cells, inputs: Inputs, problem: DedicationProblem, faults: Faults) -> None:
    """Liabilities alone may be in thousands. Beside lots or limits, the two units could differ."""
    has_amounts = any(bond.lot or bond.available < math.inf for bond in problem.bonds)
    if (area := inputs.tables[LIABILITIES.name].area) and (
        has_amounts or not all(limit.is_share for limit in problem.class_limits)
    ):
        refuse_scale_above(book, area, faults)
        faults.raise_any()


def read_dedication_model(book: Cells, sheet: str) -> DedicationModel:
    faults = Faults()
    inputs = PLANNER.read(book, sheet, faults)
    problem, entries = read_problem(inputs, faults)
    _check_scale(book, inputs, problem, faults)
    formulation = DedicationFormulation(problem)
    cells: list[Cell | None] = [None] * len(formulation.model.constraints)
    exact = cells.copy()
    for row, entry in zip([*formulation.periods, *formulation.limits], entries, strict=True):
        cells[row] = entry.cell if entry else None
    for row, entry, amount in zip(formulation.periods, entries, problem.liabilities, strict=False):
        exact[row] = entry.cell if entry and entry.value == amount else None
    return DedicationModel(
        sheet=sheet,
        model=formulation.model,
        kind="a dedication",
        sources=inputs.sources(),
        constraint_cells=cells,
        rhs_cells=exact,
        formulation=formulation,
    )
