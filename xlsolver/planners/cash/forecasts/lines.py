"""The forecast as the planner takes it: a list of signed amounts in units, whatever the layout was."""

import math
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.inputs import FoundTable, ScaledTable, listed_in
from xlsolver.planners.cash.forecasts.repeats import check_repeats
from xlsolver.planners.cash.forecasts.result import CashForecast, workings
from xlsolver.planners.cash.forecasts.scale import NAMES, Stated, scale_in
from xlsolver.planners.cash.headers import FORECAST, INSTRUMENTS
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Table
from xlsolver.workbook.address import Cell
from xlsolver.workbook.values import as_text

# Under a title in thousands, a balance or a limit this many times the largest flow is more likely in units.
_ODD_BALANCE, _ODD_LIMIT = 20, 200
_DESCRIPTIONS = {
    "category": (words.CATEGORY, words.DESCRIPTION),
    "entity": (words.ENTITY,),
    "currency": (words.CURRENCY,),
}


class FlowLine(NamedTuple):
    period: Entry
    amount: float
    """Money that comes in is positive."""
    entry: Entry
    category: str = ""
    entity: str = ""
    currency: str = ""
    is_actual: bool = False
    is_overdue: bool = False
    scenario: str = ""


@dataclass
class FlowLines:
    lines: list[FlowLine]
    opening: float | None = None
    """The file's own balance before the first line."""
    found: CashForecast | None = None
    """None for a plain Forecast table."""
    account: list[tuple[str, str]] = field(default_factory=list)
    is_projected: bool = False
    """`opening` has been carried through flows that are only forecast."""
    unseen: tuple[date, date] | None = None
    """The days from the file's last real balance up to the Start date. It knows of no deal in them."""


def flow_lines(inputs: Inputs, entries: Entries) -> FlowLines:
    table = inputs.tables[FORECAST.name]
    if isinstance(table, FoundTable):
        found = table.forecast
        listed = FlowLines(_found_lines(table), found.opening_cash, found, list(workings(found).account))
        scale = _scale(inputs, entries, listed, workings(found).stated._replace(scale=found.scale))
    else:
        listed = FlowLines(_described(table, _table_lines(table, entries)))
        check_repeats(table, [(line.period, line.amount) for line in listed.lines], entries.faults)
        scale = _scale(inputs, entries, listed, table.stated if isinstance(table, ScaledTable) else Stated())
    if scale != 1:
        listed.lines = [line._replace(amount=line.amount * scale) for line in listed.lines]
        for row in (row for row in table.rows if "Minimum balance" in row and not row["Minimum balance"].is_blank):
            row["Minimum balance"] = row["Minimum balance"]._replace(
                value=entries.number(row["Minimum balance"]) * scale
            )
        listed.opening = listed.opening and listed.opening * scale
        listed.account.append(("Amounts", f"The file's figures are multiplied by {scale:,.0f}. The plan is in units."))
    return listed


def _found_lines(table: FoundTable) -> list[FlowLine]:
    found, periods = table.forecast, table.column("Period")
    details = workings(found)
    by_period: list[list[FlowLine]] = [[] for _ in periods]
    for period, amount, cell, category, entity, currency, is_overdue in details.items:
        entry, is_actual = Entry(amount, str(cell), cell=cell), period < found.actuals
        by_period[period].append(
            FlowLine(periods[period], amount, entry, category, entity, currency, is_actual, is_overdue)
        )
    return [
        line
        for at, (period, lines) in enumerate(zip(periods, by_period, strict=True))
        for line in lines or [FlowLine(period, 0.0, period, is_actual=at < found.actuals)]
    ]


def _described(table: Table, lines: list[FlowLine]) -> list[FlowLine]:
    """With the category, entity and currency that stand beside them."""
    rows = {id(row["Period"]): at for at, row in enumerate(table.rows)}
    for name, choices in _DESCRIPTIONS.items():
        for column in [each for known in choices for each in table.unread if known.spell(each.header)][:1]:
            lines = [line._replace(**{name: as_text(column.values[rows[id(line.period)]])}) for line in lines]  # type: ignore[arg-type]
    return lines


def _table_lines(table: Table, entries: Entries) -> list[FlowLine]:
    if not table.headers.keys() & {"Receipts", "Payments"}:
        return [FlowLine(row["Period"], entries.number(row["Cash flow"]), row["Cash flow"]) for row in table.rows]
    payments = [entries.number(entry, 0.0) for entry in table.column("Payments")]
    if min(payments, default=0.0) < 0 and not max(payments) > 0:
        entry = table.column("Payments")[payments.index(min(payments))]
        entries.refuse(entry, "Type payments without a minus sign, or put signed amounts in one Cash flow column.")
    lines = []
    for row, paid in zip(table.rows, payments, strict=True):
        received, given = entries.number(row["Receipts"], 0.0), row["Cash flow"]
        if row["Receipts"].is_blank and row["Payments"].is_blank:
            net = entries.number(given, None if given.cell else 0.0)
            lines.append(FlowLine(row["Period"], net, row["Receipts"] if given.is_blank else given))
            continue
        if abs(entries.number(given, net := received - paid) - net) > 1e-9 * max(abs(paid), abs(net)):
            entries.refuse(given, f"Receipts less payments is {net:.15g}. Make them agree, or remove a column.")
        for name, amount in [
            *[("Payments", -paid)] * bool(paid),
            *[("Receipts", received)] * bool(received or not paid),
        ]:
            lines.append(FlowLine(row["Period"], amount, row[name] if given.is_blank else given, name))
    return lines


def _scale(inputs: Inputs, entries: Entries, listed: FlowLines, in_file: Stated) -> float:
    """What the forecast is multiplied by. Amounts in thousands are never put beside amounts that may be in units."""
    setting, (stated, cell, question) = inputs.setting("Forecast scale"), in_file
    if not setting.is_blank:
        text = as_text(setting.value)
        scale = (
            1
            if text.casefold() == NAMES[1]
            else (isinstance(setting.value, str) and scale_in(f"({text})")) or entries.number(setting)
        )
        if scale <= 0:
            entries.refuse(setting, "Type 1, 1000 or 1000000.")
        elif cell is not None and scale not in (stated, 1):
            entries.refuse(setting, f"But {cell} says that the forecast is in {NAMES[stated]}. Make them agree.")
        elif cell is not None and scale == 1 != stated and not question:
            note(
                f"{cell} says {NAMES[stated]}, and {setting.where} is 1. So all amounts are taken to be in "
                f"{NAMES[stated]}.",
                cell,
            )
        return scale
    if question and listed.found and inputs.place != "this call":
        entries.faults.add(f'{question} Type it in the setting "Forecast scale".')
        return 1
    if cell is None:
        return 1
    largest = max((abs(line.amount) for line in listed.lines), default=0.0)
    typed = [(inputs.setting(name), _ODD_BALANCE) for name in ("Opening cash", "Minimum balance")]
    typed += [(row["Limit"], _ODD_LIMIT) for row in inputs.rows(INSTRUMENTS)]
    sizes = [(entry, abs(entry.value), odd) for entry, odd in typed if isinstance(entry.value, float) and entry.value]
    if listed.found and (not sizes or inputs.place == "this call"):
        note(
            f"The forecast is in {NAMES[stated]}, as {cell} says. It is multiplied by {stated:,}, and all else is in "
            "units.",
            cell,
        )
        return stated
    if doubtful := [entry for entry, size, odd in sizes if listed.found or size > odd * largest]:
        entries.faults.add(
            f"{cell} says that the forecast is in {NAMES[stated]} ({stated:,}s), and {doubtful[0].where} may or may "
            "not "
            f'be. Add the setting "Forecast scale": {stated} if the other amounts are typed in full, or 1 if they '
            "are in "
            f"{NAMES[stated]} too."
        )
    else:
        note(
            f"{cell} says {NAMES[stated]}. All amounts of the plan are taken to be in {NAMES[stated]}, limits too.",
            cell,
        )
    return 1


def leave_out(listed: FlowLines, inputs: Inputs, entries: Entries) -> None:
    """Takes out the lines that the user names, and tells of others that the instruments may count again."""
    setting = inputs.setting("Leave out")
    firsts = {line.category.casefold(): line for line in reversed(listed.lines) if line.category}
    known = (
        {item.category.casefold() for item in workings(listed.found).items} | workings(listed.found).empty_lines
        if listed.found
        else set()
    )
    unwanted = {name.casefold() for name in listed_in(as_text(setting.value))}
    for name in sorted(unwanted - firsts.keys() - known):
        entries.refuse(
            setting, f'No line that makes up the flow is labelled "{name}". Type labels, with semicolons between.'
        )
    for name in sorted(unwanted & firsts.keys()):
        total = math.fsum(line.amount for line in listed.lines if line.category.casefold() == name)
        listed.account.append(("Left out", f'"{firsts[name].category}", which comes to {total:,.2f}'))
    listed.lines = [
        line._replace(amount=0.0) if line.category.casefold() in unwanted else line for line in listed.lines
    ]
    if listed.found:
        note_financing([(line.category, line.entry.cell) for name, line in firsts.items() if name not in unwanted])


def note_financing(lines: list[tuple[str, Cell | None]]) -> None:
    if found := sorted((cell, label) for label, cell in lines if cell and words.FINANCING.within(label)):
        named = ", ".join(f'"{label}" ({cell})' for cell, label in found[:6])
        note(
            f"The forecast has lines for borrowing or interest: {named}. If the same facility is among the "
            "instruments, "
            'it is counted twice. To prevent that, type those labels in the setting "Leave out", with semicolons '
            "between.",
            found[0][0],
        )
