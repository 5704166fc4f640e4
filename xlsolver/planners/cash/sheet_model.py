"""A cash plan as a model on a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from xlsolver.modelling.sheet_model import Answer, Options, SheetModel
from xlsolver.planners.cash.answer.plan import make_plan
from xlsolver.planners.cash.extent import Wider, plan_inputs, read_wider
from xlsolver.planners.cash.forecasts.inputs import SplitTable
from xlsolver.planners.cash.headers import FORECAST
from xlsolver.planners.cash.model.best_plan import best_plan
from xlsolver.planners.cash.model.book import FEW_VARIABLES
from xlsolver.planners.cash.model.ending import clashes
from xlsolver.planners.cash.model.formulation import CashFormulation
from xlsolver.planners.cash.reading.problem import read_problem
from xlsolver.planners.cash.report.page import plan_page
from xlsolver.planners.cash.report.sentences import FORESIGHT, report
from xlsolver.planners.cash.report.tables import CashTables
from xlsolver.planners.cash.rolling.marks import refuse_uncopied
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.solution import Solution
from xlsolver.tables.blocks import Faults
from xlsolver.tables.specs import Inputs
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Cells

KIND = "a cash plan"


@dataclass(kw_only=True)
class CashModel(SheetModel):
    formulation: CashFormulation
    account: Sequence[tuple[str, str]] = ()
    on_scenarios = FORESIGHT

    def _best_plan(self, options: Options) -> Solution:
        return best_plan(self.model, [self.formulation.book], options.engine, options.time_limit, options.thorough)

    def answer(self, options: Options) -> Answer:
        solution = self._best_plan(options)
        tables = CashTables(make_plan(self.formulation.book, solution, options.thorough, options.time_limit))
        # The Plan sheet says the same in fewer words, so thousands of rows of duals come only on request.
        is_wanted = options.thorough or len(solution.variables) <= FEW_VARIABLES or tables.ledger is None
        return Answer(
            solution,
            [],
            [partial(plan_page, tables, self.sheet, account=self.account)],
            report(tables),
            tables.details(),
            is_wanted,
            says_all=True,
        )


class NonlinearCashModel(CashModel):
    """Its rules depend on the forecast or on the plan, so a sweep must read and solve it afresh at each point."""

    def solve(self, options: Options) -> Solution:
        return self._best_plan(options)


def read_cash_model(book: Cells, sheet: str) -> SheetModel:
    faults = Faults()
    inputs = plan_inputs(book, sheet, faults)
    if wider := read_wider(inputs, faults):
        refuse_uncopied(book, sheet, wider.forecast.timeline, faults)
        faults.raise_any()
        return _wider_model(sheet, inputs, wider)
    problem, forecast, limit_entries = read_problem(inputs, faults)
    refuse_uncopied(book, sheet, problem.timeline, faults)
    faults.raise_any()
    formulation = CashFormulation(problem)
    rhs = formulation.model.program.rhs
    cells: list[Cell | None] = [None] * len(rhs)
    exact, is_signed = (
        cells.copy(),
        inputs.tables[FORECAST.name].headers.keys() - {*FORECAST.incidental} == {"Period", "Cash flow"},
    )
    for row, line in zip(formulation.book.cash_rows.tolist(), forecast.lines, strict=True):
        cells[row] = line[0].entry.cell if line else None
        # Only a lone signed amount moves the row one for one.
        if len(line) == 1 and line[0].entry.value == rhs[row] and is_signed:
            exact[row] = line[0].entry.cell
    for entry, cap in zip(limit_entries, formulation.book.caps, strict=True):
        for row in () if cap.is_bound else cap.places.tolist():
            cells[row] = entry.cell
    is_linear = formulation.model.program.integer is None and not problem.shares and not clashes(formulation.book)
    return (CashModel if is_linear else NonlinearCashModel)(
        sheet=sheet,
        model=formulation.model,
        kind=KIND,
        sources=inputs.sources(),
        constraint_cells=cells,
        rhs_cells=exact,
        formulation=formulation,
        account=forecast.account,
    )


def _wider_model(sheet: str, inputs: Inputs, wider: Wider) -> SheetModel:
    from xlsolver.planners.cash.group.sheet_model import GroupModel
    from xlsolver.planners.cash.uncertain.formulation import UncertainFormulation
    from xlsolver.planners.cash.uncertain.sheet_model import UncertainModel

    sources, table = inputs.sources(), inputs.tables[FORECAST.name]
    for number, part in enumerate(table.parts if isinstance(table, SplitTable) else ()):
        sources += Inputs(sheet, {FORECAST.name: part.table} if number else {}, dict(part.settings)).sources()
    formulation = CashFormulation(wider.problem) if isinstance(wider.problem, CashProblem) else wider.problem
    common: dict[str, Any] = {"sheet": sheet, "model": formulation.model, "kind": KIND, "sources": sources}
    common["account"] = wider.forecast.account
    if isinstance(formulation, CashFormulation):
        return NonlinearCashModel(formulation=formulation, **common)
    if isinstance(formulation, UncertainFormulation):
        return UncertainModel(formulation=formulation, **common)
    return GroupModel(formulation=formulation, **common)
