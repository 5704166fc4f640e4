"""The actions that the user has marked as done on the last Plan sheet."""

from datetime import date
from itertools import takewhile
from typing import NamedTuple

from xlsolver.planners.cash.report.tables import ACTION_COLUMNS
from xlsolver.planners.cash.timeline import Dated, Period, Timeline
from xlsolver.tables.blocks import Faults
from xlsolver.tables.specs import Vocabulary
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, value_at
from xlsolver.workbook.report_sheets import report_sheets
from xlsolver.workbook.values import CellValue, SerialDate, as_text, is_blank

DONE, COPIED = "Done", "copied"

_MARKS = Vocabulary("yes|y|x|done|dealt|ok|true|1", f"no|n|false|0|{COPIED}")
_TICKS = ("✓", "✔", "☑")
_KEYS = [column.key for column in ACTION_COLUMNS]


class Marked(NamedTuple):
    when: Period
    instrument: str
    word: str
    amount: float
    rate: float
    maturity: Period | None
    at_maturity: float
    has_notice: bool
    cells: list[Cell]
    """Its Done cell under Do today, under Actions, or both."""


def _plan_sheet(book: Cells, model_sheet: str) -> str | None:
    return next((sheet for sheet, report in report_sheets(book).items() if report == ("Plan", model_sheet)), None)


def is_outdated(book: Cells, model_sheet: str, opening: float, timeline: Timeline) -> bool:
    """The last plan opened with this same cash, and expected another balance by the new start."""
    sheet = _plan_sheet(book, model_sheet)
    rows = book.values(book.extent(sheet)) if sheet else []
    for top, header in enumerate(rows):
        if header[:2] == ["Period", "Opening"] and "Closing" in header:
            past = list(takewhile(lambda row: row[0] and is_past(_period(row[0]), timeline), rows[top + 1 :]))
            ends = (past[0][1], past[-1][header.index("Closing")]) if past else ()
            return [abs(end - opening) < 0.005 for end in ends if isinstance(end, float)] == [True, False]
    return False


def marked_actions(book: Cells, model_sheet: str, faults: Faults) -> list[Marked] | None:
    """Those not yet copied, in the sheet's order. None if there is no Plan sheet."""
    if (sheet := _plan_sheet(book, model_sheet)) is None:
        return None
    width, rows = len(_KEYS) + 1, dict[tuple[CellValue, ...], list[tuple[Cell, list[CellValue]]]]()
    column = book.values(Area(sheet, 1, width, book.extent(sheet).bottom, width))
    for top in (row for row, (value,) in enumerate(column, 1) if value == DONE):
        for row in range(top + 1, len(column) + 1):
            (values,) = book.values(Area(sheet, row, 1, row, width))
            if is_blank(values[1]):
                break
            rows.setdefault((*values[:3], values[_KEYS.index("maturity")]), []).append(
                (Cell(sheet, row, width), values)
            )
    found = []
    for copies in rows.values():
        marked = [(cell, values) for cell, values in copies if _is_marked(cell, values[-1], faults)]
        if marked and not any(values[-1] == COPIED for _, values in copies):
            if any(values[:-1] != marked[0][1][:-1] for _, values in marked):
                faults.add(f"{marked[0][0]} and {marked[-1][0]} mark one deal, with different figures. Clear one mark.")
            found.append(_marked(*marked[0], [cell for cell, _ in copies], faults))
    return found


def _is_marked(cell: Cell, value: CellValue, faults: Faults) -> bool:
    if is_blank(value):
        return False
    if (word := "yes" if as_text(value) in _TICKS else _MARKS.find(as_text(value))) is None:
        faults.bad_value(cell, value, 'Type "yes" if this was dealt, or clear it.')
    return word == "yes"


def _marked(cell: Cell, values: list[CellValue], cells: list[Cell], faults: Faults) -> Marked:
    given = dict(zip(_KEYS, values, strict=False))

    def number(key: str, blank: float | None = None) -> float:
        return faults.number(str(cell._replace(column=_KEYS.index(key) + 1)), given[key], blank, None)

    return Marked(
        _period(given["date"]),
        as_text(given["instrument"]),
        as_text(given["action"]),
        number("amount"),
        number("rate"),
        None if is_blank(given["maturity"]) else _period(given["maturity"]),
        number("at_maturity", 0.0),
        not is_blank(given["notice_by"]),
        cells,
    )


def _period(value: CellValue) -> Period:
    return value.moment.date() if isinstance(value, SerialDate) else as_text(value)


def is_past(when: Period, timeline: Timeline) -> bool:
    """Before the plan's first period. A label is past if the plan no longer has it."""
    if isinstance(timeline, Dated):
        return isinstance(when, date) and when < timeline.days[0]
    return when not in timeline.periods and str(when).rpartition(" + ")[0] not in timeline.periods


def is_due_for_copying(action: Marked, timeline: Timeline) -> bool:
    """A movement on a line or an account counts once the plan starts after it, unless it is a notice to withdraw."""
    return (
        action.maturity is not None
        or is_past(action.when, timeline)
        or (action.has_notice and action.word == "Withdraw")
    )


def refuse_uncopied(book: Cells, model_sheet: str, timeline: Timeline, faults: Faults) -> None:
    """A new Plan would lose the marks, and advise the same deals again."""
    if due := [each for each in marked_actions(book, model_sheet, faults) or () if is_due_for_copying(each, timeline)]:
        cells = [cell for each in due for cell in each.cells if not is_blank(value_at(book, cell))]
        more = f" and {len(due) - 1:,} more" * (len(due) > 1)
        faults.add(
            f"The deal marked as done at {cells[0]}{more} would be lost with the old Plan. Press Roll forward or run "
            "`xlsolver roll`, which copies such deals to Deals already done. If they are there, clear the marks."
        )
