"""A dedication as a model on a sheet."""

from dataclasses import dataclass
from functools import partial

from xlsolver.modelling.sheet_model import Answer, Options, SheetModel
from xlsolver.planners.dedication.finding import PLANNER
from xlsolver.planners.dedication.formulation import DedicationFormulation
from xlsolver.planners.dedication.portfolio import BondPortfolio
from xlsolver.planners.dedication.reading.problem import read_problem
from xlsolver.planners.dedication.report import DedicationTables, dedication_page
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Cells


@dataclass(kw_only=True)
class DedicationModel(SheetModel):
    formulation: DedicationFormulation

    def answer(self, options: Options) -> Answer:
        solution = self.solve(options)
        tables = DedicationTables(BondPortfolio(self.formulation, solution, options.thorough, options.time_limit))
        return Answer(solution, [], [partial(dedication_page, tables, self.sheet)], tables.summary(), tables.details())


def read_dedication_model(book: Cells, sheet: str) -> DedicationModel:
    faults = Faults()
    inputs = PLANNER.read(book, sheet, faults)
    problem, entries = read_problem(inputs, faults)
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
