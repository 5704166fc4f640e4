"""Reads a Scenarios table: headers that name inputs, over a row of values for each scenario."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.modelling.sheet_model import SheetModel
from xlsolver.notes import note
from xlsolver.solving.finding import model_sheets
from xlsolver.solving.what_if.input_cells import Input, InputFinder, UnknownInput
from xlsolver.solving.what_if.scenario_places import RANGE_NAME, TablePlace
from xlsolver.solving.what_if.variants import Variants
from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.numbers import NotANumber, cure_for, decimal_mark, to_number
from xlsolver.tables.remarks import is_remark
from xlsolver.tables.row_labels import wording
from xlsolver.tables.row_pattern import Line
from xlsolver.tables.summary_formulas import LineFormulas
from xlsolver.tables.summary_rows import Rows, Verdict, find_summaries
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.protocol import Cells, find_area
from xlsolver.workbook.values import CellError, CellValue, SerialDate, Uncalculated, as_text, is_blank

MOST_SCENARIOS = 100_000

_NAME_HEADERS = {"scenario", "scenarios", "scenario name", "name", "case", "#", "no", "no.", "id"}
_HEADER_ROWS = 30
_ROWS_TRIED = 50
_IF_NOT_OURS = "If this table is not meant for xlsolver, give its sheet or table a name other than Scenarios."


class ScenarioTable(NamedTuple):
    area: Area
    headers: list[str]
    inputs: list[Input]
    names: list[str]
    rows: list[list[CellValue]]
    """None keeps the model's own value."""


def read_scenarios(book: Cells, source: SheetModel, places: Sequence[TablePlace]) -> ScenarioTable | None:
    """The first table that is for this model. Raises ModelError, with all its faults, if that one is unsound."""
    models = model_sheets(book)
    for place in places:
        if place.sheet in models or (place.owner or source.sheet).casefold() != source.sheet.casefold():
            continue
        area = _search(book, source, place.sheet) if place.sheet else _given_area(book, place)
        # A table that a model reads is part of that model, as a risk model's scenarios are.
        if area is None or any(area.overlap(read) for _, read in source.sources):
            continue
        if area.sheet != source.sheet and area.sheet in models and place.owner is None:
            continue
        is_shared = len(models) > 1 and place.owner is None and area.sheet != source.sheet
        if (table := _read(book, source, area, place, is_shared)) is None:
            continue
        if not is_shared or any(map(Variants(book, source, table.inputs).moves_model, table.rows[:_ROWS_TRIED])):
            return table
    return None


def _given_area(book: Cells, place: TablePlace) -> Area | None:
    if isinstance(place.reference, Area):
        return place.reference
    if (area := find_area(book, place.reference)) is None:
        raise ModelError(
            f"{RANGE_NAME} refers to {place.reference}, which is not one range of this workbook. "
            "In Formulas > Name Manager, point it at the table of scenarios, headers included."
        )
    return area.overlap(book.extent(area.sheet))


def _search(book: Cells, source: SheetModel, sheet: str) -> Area | None:
    """From the header row to the end of the sheet. That row has the header Scenario, or else names an input."""
    rows: dict[int, dict[Cell, str]] = {}
    for cell, text in book.texts(sheet).items():
        if text.strip():
            rows.setdefault(cell.row, {})[cell] = text
    top_rows, finder = [rows[row] for row in sorted(rows)[:_HEADER_ROWS]], InputFinder(book, source, sheet)
    named = (row for row in top_rows if len(row) > 1 and _word(row[min(row)]) in _NAME_HEADERS)
    known = (row for row in top_rows if any(_names_something(finder, text) for text in row.values()))
    if (headers := next(named, None) or next(known, None)) is None:
        return None
    first, extent = min(headers), book.extent(sheet)
    # The names may stand under no header, and a date as a header is not text.
    across = book.values(extent._replace(top=first.row, bottom=first.row))[0]
    used = [column for column, value in enumerate(across, 1) if not is_blank(value)]
    left = used[0] if _word(across[used[0] - 1]) in _NAME_HEADERS else max(used[0] - 1, 1)
    return Area(sheet, first.row, left, extent.bottom, used[-1])


def _names_something(finder: InputFinder, text: str) -> bool:
    try:
        finder.find(text)
    except ModelError as error:
        return not isinstance(error, UnknownInput)
    return True


def _word(value: CellValue) -> str:
    return as_text(value).casefold()


def _read(book: Cells, source: SheetModel, area: Area, place: TablePlace, is_shared: bool) -> ScenarioTable | None:
    finder, faults = InputFinder(book, source, area.sheet), Faults()
    headers = book.values(area._replace(bottom=area.top))[0]
    has_names = is_blank(headers[0]) or _word(headers[0]) in _NAME_HEADERS
    headed = {at: text for at, header in enumerate(headers) if at >= has_names and (text := as_text(header))}
    known = [at for at, text in headed.items() if _names_something(finder, text)]
    wanted = [at for at, text in headed.items() if at in known or not is_remark(text)]
    if not place.is_deliberate and (not known or (is_shared and known != wanted)):
        reason = "Not all its headers name" if known else "None of its headers names"
        note(
            f"The table at {area.cell(0, 0)} was not run as scenarios of {quote_sheet(source.sheet)}. {reason} an "
            "input of that model.",
            area.cell(0, 0),
        )
        return None
    inputs = _inputs(finder, {at: as_text(headers[at]) for at in wanted}, area, faults)
    if is_shared:
        _check_sheets_are_named(book, source, {at: as_text(headers[at]) for at in inputs}, area, faults)
    body = Block("Scenarios", book.values(area)[1:], area._replace(top=area.top + 1))
    filled = [down for down, row in enumerate(body.values) if not all(map(is_blank, row))]
    if has_names:
        filled = _without_summaries(book, body, filled, list(inputs))
    if len(filled) > MOST_SCENARIOS:
        raise ModelError(f"{area} has {len(filled):,} scenarios. Keep at most {MOST_SCENARIOS:,}, or use solve_many.")
    for at in (at for at, header in enumerate(headers) if at >= has_names and is_blank(header)):
        if any(isinstance(body.values[down][at], float) for down in filled):
            faults.bad_value(area.cell(0, at), None, "Type there which input the numbers below are for.")
    if not wanted:
        faults.add(f"{area} names no input. Put the address, name or label of one at the top of each column.")
    mark = decimal_mark(body.values[down][at] for down in filled for at in inputs)
    rows = [
        [_value(body, down * area.width + at, each, mark, faults) for at, each in inputs.items()] for down in filled
    ]
    if faults and not place.is_deliberate:
        faults.add(_IF_NOT_OURS)
    faults.raise_any()
    if not rows:
        return None
    names = [(has_names and as_text(body.values[down][0])) or f"Row {area.top + 1 + down}" for down in filled]
    used = area._replace(bottom=area.top + 1 + filled[-1])
    return ScenarioTable(used, [as_text(headers[at]) for at in inputs], list(inputs.values()), names, rows)


def _without_summaries(book: Cells, body: Block, filled: list[int], columns: list[int]) -> list[int]:
    """Only those whose names say so too: a middle case may well be the average of the others."""
    if body.area is None or not any(wording(row[0]) for row in body.values):
        return filled
    lines = [Line(row[0], [row[at] for at in columns]) for row in body.values]
    verdicts = find_summaries(Rows.SCENARIOS, lines, LineFormulas(book, body.area, columns))
    totals = [down for down, verdict in verdicts.items() if verdict is Verdict.PROVEN and lines[down].label]
    for down in totals:
        cell = body.area.cell(down, 0)
        note(f'"{lines[down].label}" at {cell} sums up the scenarios, and is not run. To run it, rename it.', cell)
    return [down for down in filled if down not in totals]


def _inputs(finder: InputFinder, headers: dict[int, str], area: Area, faults: Faults) -> dict[int, Input]:
    inputs: dict[int, Input] = {}
    first_use: dict[str, Cell] = {}
    for at, header in headers.items():
        cell = area.cell(0, at)
        try:
            inputs[at] = finder.find(header)
        except ModelError as error:
            faults.add(f"{cell}: {error}")
            continue
        if (earlier := first_use.setdefault(inputs[at].meaning, cell)) != cell:
            faults.add(f"{earlier} and {cell.a1} both name {inputs[at].meaning}. Keep one of the two columns.")
    return inputs


def _check_sheets_are_named(
    book: Cells, source: SheetModel, headers: dict[int, str], area: Area, faults: Faults
) -> None:
    labels = {str(label).casefold() for label in (*source.model.variables, *source.model.constraints)}
    for at, header in headers.items():
        if "!" not in header and header.casefold() not in labels and (bare := find_area(book, header, source.sheet)):
            faults.add(
                f"{area.cell(0, at)} gives the address {header}, but the workbook has several models. "
                f'Write {bare}, or name the sheet of scenarios "Scenarios - {source.sheet}".'
            )


def _value(body: Block, position: int, target: Input, mark: str | None, faults: Faults) -> CellValue:
    """A number where the input holds one. A date or a word stands in for its like, for the model's reader to judge."""
    down, across = divmod(position, body.shape[1])
    if is_blank(value := body.values[down][across]):
        return None
    if isinstance(value, CellError | Uncalculated):
        faults.bad_value(body.where(position), value, cure_for(value, ""))
        return None
    if target.entry is None and not is_blank(target.current):
        try:
            to_number(target.current, ".")
        except NotANumber:
            return value
        if isinstance(target.current, SerialDate):
            return value
    return body.number(position, value, faults, None, mark)
