"""New model and Show model."""

from collections.abc import Iterator, Sequence

from xlsolver.excel.session import Session
from xlsolver.modelling.sheet_model import SheetModel
from xlsolver.program import RELATION_SIGNS
from xlsolver.solving.finding import read_model
from xlsolver.solving.templates import insert_template
from xlsolver.workbook.address import Cell
from xlsolver.workbook.page import Page
from xlsolver.workbook.report_sheets import put_report

_MOST_ROWS, _MOST_TERMS = 5000, 8


def new_model(session: Session, template: str) -> str:
    session.commit(show=insert_template(session.book, template))
    return ""


def show_model(session: Session) -> str:
    source = read_model(session.book, session.model_sheet())
    session.commit(show=put_report(session.book, source.sheet, _as_read(source)))
    return ""


def _as_read(source: SheetModel) -> Page:
    page, model = Page("Model as read"), source.model
    page.title(f"Model as read: {source.sheet}")
    page.paragraph("What a solve would work on. This sheet does not follow later changes.")
    page.skip()
    page.fact("Kind", source.kind)
    if model.nonlinearity:
        page.paragraph(f"{model.nonlinearity} So it has no coefficients to show.")
    page.fact("Seeks the", "maximum" if model.program.maximise else "minimum")
    if model.program.constant:
        page.fact("Objective's constant", model.program.constant)
    if source.sources:
        page.heading("Read from")
        page.table(["Part", "Cells"], [(part, str(area)) for part, area in source.sources[:_MOST_ROWS]])
    if not (source.is_linear or model.nonlinearity):
        page.paragraph("This model is not linear. The tables below show only its linear part.")
    page.heading(f"Variables: {len(model.variables):,}")
    page.table(["Variable", "Cell", "Objective per unit", "At least", "At most", "Whole number"], _variables(source))
    page.heading(f"Constraints: {len(model.constraints):,}")
    page.table(["Constraint", "Cell", "Relation", "Right-hand side", "Terms in the variables"], _constraints(source))
    if max(len(model.variables), len(model.constraints), len(source.sources)) > _MOST_ROWS:
        page.paragraph(f"Each table shows its first {_MOST_ROWS:,} rows. `xlsolver convert` writes the whole model.")
    return page


def _variables(source: SheetModel) -> Iterator[Sequence[object]]:
    program = source.model.program
    for place, label in enumerate(source.model.variables[:_MOST_ROWS]):
        whole = "yes" if program.integer is not None and program.integer[place] else None
        cell = _address(source, source.variable_cells, place)
        yield str(label), cell, program.cost[place], program.lower[place], program.upper[place], whole


def _constraints(source: SheetModel) -> Iterator[Sequence[object]]:
    model = source.model
    start, columns, values = model.program.matrix.transposed().columns
    for place, label in enumerate(model.constraints[:_MOST_ROWS]):
        entries = range(start[place], start[place + 1])
        terms = [f"{values[entry]:+.10g} × {_label(source, columns[entry])}" for entry in entries[:_MOST_TERMS]]
        more = f" and {len(entries) - _MOST_TERMS:,} more" if len(entries) > _MOST_TERMS else ""
        relation, side = RELATION_SIGNS[int(model.program.relations[place])], model.program.rhs[place]
        yield str(label), _address(source, source.constraint_cells, place), relation, side, " ".join(terms) + more


def _label(source: SheetModel, place: int) -> str:
    """Past the last label come the reader's own aids."""
    return str(source.model.variables[place]) if place < len(source.model.variables) else f"aid {place + 1}"


def _address(source: SheetModel, cells: Sequence[Cell | None], place: int) -> str | None:
    return cell.seen_from(source.sheet) if cells and (cell := cells[place]) else None
