"""A dedication as a model on a sheet."""

from dataclasses import dataclass

from xlsolver.modelling.sheet_model import Answer, Options, SheetModel
from xlsolver.planners.dedication.formulation import Formulation
from xlsolver.planners.dedication.headers import PLANNER
from xlsolver.planners.dedication.portfolio import Portfolio
from xlsolver.planners.dedication.reading import read_problem
from xlsolver.planners.dedication.report import DedicationTables, dedication_page
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.protocol import Cells


@dataclass(kw_only=True)
class DedicationModel(SheetModel):
    formulation: Formulation

    def answer(self, options: Options) -> Answer:
        solution = self.solve(options)
        tables = DedicationTables(Portfolio(self.formulation, solution, options.thorough, options.time_limit))
        return Answer(solution, [], [dedication_page(tables, self.sheet)], tables.summary(), tables.details())


def read_dedication_model(book: Cells, sheet: str) -> DedicationModel:
    faults = Faults()
    inputs = PLANNER.read(book, sheet, faults)
    problem, entries = read_problem(inputs, faults)
    formulation = Formulation(problem)
    rows = len(formulation.model.constraints)
    entries += [None] * (rows - len(entries))
    liabilities = zip(entries, problem.liabilities, strict=False)
    exact = [entry.cell if entry and entry.value == amount else None for entry, amount in liabilities]
    return DedicationModel(
        sheet=sheet,
        model=formulation.model,
        kind="a dedication",
        sources=inputs.sources(),
        constraint_cells=[entry.cell if entry else None for entry in entries],
        rhs_cells=[*exact, *[None] * (rows - len(exact))],
        formulation=formulation,
    )
