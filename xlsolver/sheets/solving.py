"""The one way through: find the models in a workbook, solve them, and write what came out."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsolver.cells.address import Cell
from xlsolver.errors import ModelError
from xlsolver.program import Status
from xlsolver.reports.sensitivity import sensitivity_page
from xlsolver.sheets.finding import choose_sheets, read_claimed
from xlsolver.sheets.report_sheets import mark_out_of_date, put_report
from xlsolver.sheets.sheet_model import Answer, Options, SheetModel
from xlsolver.sheets.workbook import Cells, Workbook


@dataclass
class Solved:
    """The model was sound, whether or not it has an optimum."""

    source: SheetModel
    answer: Answer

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

    def _addresses(self, cells: Sequence[Cell | None], count: int) -> list[str | None]:
        return [cell and cell.seen_from(self.sheet) for cell in cells] or [None] * count


@dataclass
class Failed:
    """Bad input. `sheet` is empty where the fault is the whole file's."""

    sheet: str
    message: str
    status: Status = Status.ERROR


Result = Solved | Failed


def solve_model(source: SheetModel, options: Options) -> Solved:
    return Solved(source, source.answer(options))


def solve_workbook(book: Cells, sheet: str | None, options: Options) -> list[Result]:
    """Every model, or the one on `sheet`. Writes nothing, and one bad model costs only itself."""
    results: list[Result] = []
    for name, claims in choose_sheets(book, sheet).items():
        try:
            solved = solve_model(read_claimed(book, name, claims), options)
        except ModelError as error:
            results.append(Failed(name, str(error)))
            continue
        results.append(solved)
        if solved.answer.solution.outcome.interrupted:
            break
    return results


def write_results(book: Workbook, results: Sequence[Result]) -> list[str]:
    """Returns the names of the report sheets written."""
    written: list[str] = []
    for result in results:
        if isinstance(result, Solved):
            for area, values in result.answer.writes:
                book.write(area, values)
            pages = list(result.answer.pages)
            if result.answer.sensitivity:
                cells = result.variable_cells(), result.constraint_cells()
                pages.append(sensitivity_page(result.answer.solution, result.sheet, *cells))
            written += [put_report(book, result.sheet, page) for page in pages]
    for result in results:
        reason = result.message if isinstance(result, Failed) else "The model has been solved again since."
        mark_out_of_date(book, result.sheet, written, reason)
    return written
