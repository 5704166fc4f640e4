"""The one way through: find the models in a workbook, solve them, and write what came out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from xlsolver.errors import ModelError
from xlsolver.modelling.review import Review, review
from xlsolver.modelling.sensitivity import sensitivity_page
from xlsolver.modelling.sheet_model import Answer, Options, SheetModel
from xlsolver.notes import Note, Noting
from xlsolver.program import Status
from xlsolver.solving.finding import choose_sheets, read_claimed
from xlsolver.solving.what_if.scenario_places import scenario_places
from xlsolver.workbook.address import Cell
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import Cells, Workbook
from xlsolver.workbook.report_sheets import mark_out_of_date, put_report

if TYPE_CHECKING:
    from xlsolver.solving.what_if.scenario_report import ScenarioRun


@dataclass
class Solved:
    """The model was sound, whether or not it has an optimum."""

    source: SheetModel
    answer: Answer
    options: Options = field(default_factory=Options)
    scenarios: ScenarioRun | None = None
    notes: list[Note] = field(default_factory=list)

    @cached_property
    def review(self) -> Review:
        answer, found = self.answer, review(self.answer.solution, self.options.thorough, self.options.time_limit)
        omissions = found.omissions if answer.omissions is None else answer.omissions
        return found._replace(verdicts=[*answer.remarks, *found.verdicts], omissions=omissions)

    @property
    def sheet(self) -> str:
        return self.source.sheet

    @property
    def status(self) -> Status:
        return self.answer.solution.status

    def variable_cells(self) -> list[str | None]:
        return self._addresses(self.source.variable_cells, len(self.answer.solution.variables))

    def constraint_cells(self) -> list[str | None]:
        return self._addresses(self.source.constraint_cells, len(self.answer.solution.constraints))

    def pages(self) -> list[Page]:
        pages = [report(self.notes) for report in self.answer.reports]
        if self.answer.sensitivity:
            cells = self.variable_cells(), self.constraint_cells()
            pages.append(sensitivity_page(self.answer.solution, self.sheet, *cells, self.review, self.notes))
        return pages if self.scenarios is None else [*pages, self.scenarios.page(self.sheet, self.notes)]

    def _addresses(self, cells: Sequence[Cell | None], count: int) -> list[str | None]:
        return [cell and cell.seen_from(self.sheet) for cell in cells] or [None] * count


@dataclass
class Failed:
    """Bad input. `sheet` is empty where the fault is the whole file's."""

    sheet: str
    message: str
    status: Status = Status.ERROR
    notes: list[Note] = field(default_factory=list)


Result = Solved | Failed
Meanwhile = Callable[[Result], None]
"""Is given each result that the user would otherwise have to wait for: all but the last."""


def solve_model(source: SheetModel, options: Options) -> Solved:
    with Noting() as notes:
        return Solved(source, source.answer(options), options, notes=notes)


def solve_workbook(
    book: Cells, sheet: str | None, options: Options, meanwhile: Meanwhile | None = None
) -> list[Result]:
    """Every model, or the one on `sheet`. Writes nothing, and one bad model costs only itself."""
    results: list[Result] = []
    for name, claims in choose_sheets(book, sheet).items():
        if results and meanwhile:
            meanwhile(results[-1])
        with Noting() as notes:
            try:
                result: Result = _solve_with_scenarios(book, read_claimed(book, name, claims), options)
            except ModelError as error:
                result = Failed(name, str(error))
        result.notes = notes
        results.append(result)
        if isinstance(result, Solved) and result.answer.solution.outcome.interrupted:
            break
    return results


def _solve_with_scenarios(book: Cells, source: SheetModel, options: Options) -> Solved:
    if not (places := scenario_places(book)):
        return solve_model(source, options)
    from xlsolver.solving.what_if.scenario_table import read_scenarios
    from xlsolver.solving.what_if.scenarios import run_scenarios

    table = read_scenarios(book, source, places)
    solved = solve_model(source, options)
    if table is not None and not solved.answer.solution.outcome.interrupted:
        solved.scenarios = run_scenarios(book, source, solved.answer.solution, table, options)
    return solved


def write_results(book: Workbook, results: Sequence[Result]) -> list[str]:
    """Returns the names of the report sheets written."""
    # All pages are made first: that can take further solves, and a stop in those must not leave half an answer.
    drafts = [(result, result.pages()) for result in results if isinstance(result, Solved)]
    written: list[str] = []
    for solved, pages in drafts:
        for area, values in solved.answer.writes:
            book.write(area, values)
        written += [put_report(book, solved.sheet, page) for page in pages]
    for result in results:
        reason = result.message if isinstance(result, Failed) else "The model has been solved again since."
        mark_out_of_date(book, result.sheet, written, reason)
    return written
