"""Rolls a plan forward: the deals marked as done on the Plan sheet become Deals already done."""

from collections.abc import Mapping
from datetime import date

from xlsolver.errors import ModelError
from xlsolver.notes import Noting
from xlsolver.planners.cash.answer.actions import DEPOSIT, DRAW
from xlsolver.planners.cash.extent import is_plain, plan_inputs
from xlsolver.planners.cash.forecasts.inputs import FoundTable
from xlsolver.planners.cash.headers import DEALS_DONE, FORECAST, INSTRUMENTS
from xlsolver.planners.cash.reading.forecast import read_forecast
from xlsolver.planners.cash.reading.instruments import InstrumentReader
from xlsolver.planners.cash.rolling.marks import (
    COPIED,
    Marked,
    is_due_for_copying,
    is_outdated,
    is_past,
    marked_actions,
)
from xlsolver.planners.cash.templates.monthly_and_daily import deals_done_page
from xlsolver.planners.cash.terms import Instrument
from xlsolver.planners.cash.timeline import Dated, Timeline, dated_span
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Table
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.protocol import Cells, Workbook
from xlsolver.workbook.report_sheets import free_sheet_name
from xlsolver.workbook.values import CellValue, SerialDate, as_text, is_blank

NewRow = dict[str, CellValue]

_WITH_INTEREST = 1.1


def type_settings(book: Workbook, sheet: str, values: Mapping[str, CellValue]) -> None:
    """As the user would, in the cells beside their labels."""
    with Noting(private=True):
        inputs = plan_inputs(book, sheet, Faults())
    start, opening = inputs.setting("Start date").value, inputs.setting("Opening cash")
    old = str(start.moment.date()) if isinstance(start, SerialDate) else as_text(start)
    if _is_typed(book, opening) and values.get("Start date", old) != old and "Opening cash" not in values:
        raise ModelError(
            f"{opening.cell} holds the opening cash for the old Start date. Give the bank's balance before the new "
            "one, with --opening-cash."
        )
    for name, value in values.items():
        if (cell := inputs.setting(name).cell) is None:
            raise ModelError(
                f'The sheet {sheet} has no setting "{name}". Type that label there, with nothing on its left.'
            )
        _refuse_formula(book, cell, "Change what it refers to, and leave out the flag.")
        book.write(cell.area(), [[value]])


def _is_typed(book: Cells, entry: Entry) -> bool:
    return entry.cell is not None and not entry.is_blank and entry.cell not in book.formulas(entry.cell.sheet)


def roll_forward(book: Workbook, sheet: str, is_opening_given: bool = False) -> list[str]:
    """Returns what was done, in sentences. On a fault nothing is written."""
    faults = Faults()
    if (marked := marked_actions(book, sheet, faults)) is None:
        raise ModelError(
            f"The cash plan on {sheet} has no Plan sheet here. Roll forward the workbook that Solve wrote."
        )
    with Noting(private=True):
        inputs = plan_inputs(book, sheet, faults)
        if not is_plain(inputs, faults):
            raise ModelError(
                f"The plan on {sheet} has several entities, currencies or scenarios, and is not rolled forward for "
                f"you. Add what you dealt to {DEALS_DONE.name}, bring the opening balances up to date, and solve again."
            )
        faults.raise_any()
        entries = Entries(inputs, faults)
        forecast = read_forecast(inputs, entries)
        instruments = InstrumentReader(inputs, forecast, entries).read()[0] if forecast else []
    by_name = {each.name.casefold(): each for each in instruments}
    for action in (each for each in marked if forecast and each.instrument.casefold() not in by_name):
        faults.add(
            f"{action.cells[0]} marks a deal in {action.instrument}, which is not in {INSTRUMENTS.name}. Add it."
        )
    faults.raise_any()
    assert forecast is not None
    due = [each for each in marked if is_due_for_copying(each, forecast.timeline)]
    opening = inputs.setting("Opening cash")
    is_the_files = opening.is_blank and isinstance(inputs.tables[FORECAST.name], FoundTable)
    is_kept = _is_typed(book, opening) and not is_opening_given
    if is_kept and is_outdated(book, sheet, forecast.opening, forecast.timeline):
        raise ModelError(
            f"{opening.cell} still holds the opening cash of the last plan, which expected another balance by "
            f"{forecast.timeline.periods[0]}. Type the bank's balance there, or give --opening-cash. If the balance is "
            f"the same again, type it as ={forecast.opening:.15g}."
        )
    if is_the_files and (past := [each for each in due if is_past(each.when, forecast.timeline)]):
        raise ModelError(
            f"The deal marked at {past[0].cells[0]} has moved cash, which the forecast's balance does not show. Type "
            f"the bank's balance in {opening.cell or 'the setting Opening cash'}, or give --opening-cash."
        )
    roll = _Roll(inputs, entries, forecast.timeline)
    for action in due:
        roll.add(action, by_name[action.instrument.casefold()])
    told = roll.write(book)
    for cell in (cell for action in due for cell in action.cells):
        book.write(cell.area(), [[COPIED]])
    if waiting := [each for each in marked if each not in due]:
        told.append(
            f"Movements on lines and accounts from {waiting[0].cells[-1]} on are not copied yet, as the plan still "
            f"starts on {forecast.timeline.periods[0]}. Move the Start date past them, and roll forward again."
        )
    elif not due:
        told.append(
            'No deal on the Plan sheet is waiting to be copied. Type "yes" under Done beside each that you dealt.'
        )
    return [
        *told,
        f"The plan starts on {forecast.timeline.periods[0]} with {forecast.opening:,.2f}. If that is right, solve.",
    ]


class _Roll:
    def __init__(self, inputs: Inputs, entries: Entries, timeline: Timeline) -> None:
        self._table, self._entries, self._timeline = inputs.tables.get(DEALS_DONE.name), entries, timeline
        self._stated = {
            as_text(row["Instrument"].value).casefold(): row["Balance"]
            for row in inputs.rows(INSTRUMENTS)
            if not row["Balance"].is_blank
        }
        self._rows: list[NewRow] = []
        self._moved: dict[str, float] = {}
        self._matured = 0

    def add(self, action: Marked, instrument: Instrument) -> None:
        row: NewRow = {"Instrument": instrument.name, "Amount": action.amount}
        if action.maturity is None:
            change = action.amount if action.word in (DRAW, DEPOSIT) else -action.amount
            self._moved[instrument.name] = self._moved.get(instrument.name, 0.0) + change
            if not is_past(action.when, self._timeline):
                # Notice has been given, so this leaves the balance as a deal that matures.
                self._rows.append(row | {"Maturity": str(action.when), "Interest": 0.0})
        elif is_past(action.maturity, self._timeline):
            self._matured += 1
        else:
            interest = self._interest(action, instrument)
            row |= {"Maturity": str(action.maturity), "Amount": action.amount + interest * instrument.is_discounted}
            has_start = isinstance(self._timeline, Dated) or not is_past(action.when, self._timeline)
            row |= {"Start": str(action.when)} if has_start else {}
            has_rate = self._table is None or "Rate" in self._table.headers
            self._rows.append(row | ({"Rate": action.rate} if has_start and has_rate else {"Interest": interest}))

    def _interest(self, action: Marked, instrument: Instrument) -> float:
        """From the amount and the rate, which the user may have typed over."""
        terms, timeline = (instrument.per, instrument.day_count), self._timeline
        if isinstance(action.when, date) and isinstance(action.maturity, date):
            spans = [dated_span(action.when, action.maturity, *terms)]
        else:
            spans = [float(timeline.schedule(tenor, *terms).span[0]) for tenor in instrument.tenors]
        shares = [action.rate * span for span in spans]
        found = [action.amount * share / (1 - share * instrument.is_discounted) for share in shares]
        if len(found) > 1:
            found = [each for each in found if abs(action.amount + each - action.at_maturity) < 0.01]
        if not found:
            self._entries.faults.add(
                f"The figures beside {action.cells[-1]} fit no tenor of {instrument.name}. Mend its Due at maturity."
            )
        return found[0] if found else 0.0

    def write(self, book: Workbook) -> list[str]:
        told = [f"Copied {len(self._rows):,} deal{'s' * (len(self._rows) > 1)} to {DEALS_DONE.name}."] * bool(
            self._rows
        )
        told += [f"Left out {self._matured:,} that matured before the Start date."] * bool(self._matured)
        edits: list[tuple[Cell, CellValue]] = []
        for name, change in self._moved.items():
            told.append(self._move_balance(book, name, change, edits))
        told += ["Those balances leave out interest since the last roll: check them with the bank."] * bool(self._moved)
        self._entries.faults.raise_any()
        if self._table is not None:
            edits += _new_rows(book, self._table, self._rows)
        elif self._rows:
            book.put_page(deals_done_page(free_sheet_name(book, DEALS_DONE.name), self._rows))
        for cell, value in edits:
            book.write(cell.area(), [[value]])
        return told

    def _move_balance(self, book: Cells, name: str, change: float, edits: list[tuple[Cell, CellValue]]) -> str:
        rows = self._table.rows if self._table else []
        listed = [row for row in rows if as_text(row["Instrument"].value).casefold() == name.casefold()]
        own = [row["Amount"] for row in listed if row["Maturity"].is_blank]
        is_stated = not listed and name.casefold() in self._stated
        own = [self._stated[name.casefold()]] if is_stated else own
        amounts = [self._entries.amount(entry) for entry in own]
        # A balance stays where the user keeps it, unless it now has deals, beside which it must be listed.
        if is_stated and any(row["Instrument"] == name for row in self._rows):
            own = []
        # What closes an account includes its interest, and so is more than the balance that was typed.
        after = max(sum(amounts) + change, 0.0)
        if -change > _WITH_INTEREST * sum(amounts):
            self._entries.faults.add(
                f"The marked deals take {-change:,.2f} out of {name}, which has {sum(amounts):,.2f}. "
                "Mark the earlier movements too, and move the Start date past them."
            )
        if not own and after:
            self._rows.append({"Instrument": name, "Amount": after})
        for entry, amount in zip(own, amounts, strict=False):
            assert entry.cell is not None
            if (new := max(amount + change, 0.0)) != amount:
                _refuse_formula(
                    book, entry.cell, f"Make the balance of {name} {after:,.2f} yourself, and clear its marks."
                )
                edits.append((entry.cell, new))
            change -= new - amount
        return f"The balance of {name} goes from {sum(amounts):,.2f} to {after:,.2f}."


def _new_rows(book: Cells, table: Table, rows: list[NewRow]) -> list[tuple[Cell, CellValue]]:
    """In the empty rows under the table, of which one stays empty above whatever follows."""
    area = table.area
    assert area is not None
    if lacking := [
        name for name in DEALS_DONE.columns.fields if name not in table.headers and any(name in row for row in rows)
    ]:
        raise ModelError(
            f"The {DEALS_DONE.name} table at {table.place} needs the columns {', '.join(lacking)}. Add them."
        )
    below = Area(area.sheet, area.bottom + 1, area.left, area.bottom + len(rows) + 1, area.right)
    formulas = {cell.row for cell in book.formulas(area.sheet) if below.holds(cell)}
    taken = [
        at
        for at, values in enumerate(book.values(below))
        if not all(map(is_blank, values)) or below.top + at in formulas
    ]
    if rows and taken:
        raise ModelError(
            f"The {DEALS_DONE.name} table at {table.place} has no room for {len(rows):,} more. Insert "
            f"{len(rows) + 1 - taken[0]:,} empty rows under row {area.bottom}, and roll forward again."
        )
    (headers,) = book.values(area._replace(bottom=area.top))
    columns = {DEALS_DONE.columns.find(as_text(header)): column for column, header in enumerate(headers, area.left)}
    # Under a header such as Rate (%) a plain number would be misread, so the rate is typed with its sign.
    has_unit = any(unit in table.headers.get("Rate", "").casefold() for unit in ("%", "bp"))
    return [
        (
            Cell(area.sheet, at, columns[name]),
            f"{100 * value:.10g}%" if name == "Rate" and isinstance(value, float) and has_unit else value,
        )
        for at, row in enumerate(rows, below.top)
        for name, value in row.items()
    ]


def _refuse_formula(book: Cells, cell: Cell, cure: str) -> None:
    if cell in book.formulas(cell.sheet):
        raise ModelError(f"{cell} holds a formula, which is left as it is. {cure}")
