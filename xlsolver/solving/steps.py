"""Puts the working on a sheet, for the Show steps button and `xlsolver steps` alike."""

from fractions import Fraction
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.modelling.sheet_model import SheetModel
from xlsolver.solving.finding import read_model
from xlsolver.solving.steps_report import steps_page
from xlsolver.tables.exact_numbers import to_fractions
from xlsolver.teaching.working import Working, steps, summary
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells, Workbook, value_at
from xlsolver.workbook.report_sheets import put_report
from xlsolver.workbook.values import is_blank


class ShownSteps(NamedTuple):
    sheet: str
    """The name of the Steps sheet."""
    message: str
    working: Working


def show_steps(book: Workbook, sheet: str | None = None, method: str = "primal", rule: str | None = None) -> ShownSteps:
    """Of the model on `sheet`, or the workbook's only one. A ModelError leaves the workbook as it was."""
    return put_steps(book, read_model(book, sheet), method, rule)


def put_steps(book: Workbook, source: SheetModel, method: str, rule: str | None) -> ShownSteps:
    """The button cannot name a rule, so with none, a model that cycles is worked again by Bland's."""
    working = steps(source.linear_model("Showing the steps"), method, rule or "largest")
    notes = list(working.warnings)
    if rule is None and "cycling" in working.findings:
        working = steps(source.model, method, "bland")
        notes = ["The largest coefficient rule cycles on this model.", *working.warnings]
    written = put_report(book, source.sheet, steps_page(working, source.sheet))
    return ShownSteps(written, " ".join([*notes, summary(working)]), working)


def typed_plan(book: Cells, source: SheetModel) -> list[Fraction]:
    """What the model's variable cells hold. A blank among them is 0, as it is to the sheet's own formulas."""
    if not source.sheet:
        raise ModelError("An LP or MPS file holds no plan. Give its values after --check.")
    cells = [cell for cell in source.variable_cells if cell is not None]
    # With nowhere for the plan to go, a variable is known by the cell of its cost.
    if len(cells) < len(source.model.variables) or set(cells) & set(source.cost_cells):
        raise ModelError(
            f"The model on {quote_sheet(source.sheet)} has no cells for its plan. Give the values after --check, or "
            "with named ranges, name the plan's cells lp_x."
        )
    values = [value_at(book, cell) for cell in cells]
    if all(map(is_blank, values)):
        raise ModelError(
            f"The plan's cells, {cells[0]} to {cells[-1].seen_from(cells[0].sheet)}, are blank. Type the plan there, "
            "or give its values after --check."
        )
    return to_fractions({str(cell): value for cell, value in zip(cells, values, strict=True)})
