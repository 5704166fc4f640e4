"""Passes over what is past: actuals, and lines before the Start date. Overdue items are kept."""

import itertools
import math
from collections.abc import Sequence
from datetime import date, timedelta

from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.lines import FlowLine, FlowLines
from xlsolver.planners.cash.forecasts.result import workings
from xlsolver.planners.cash.headers import BEFORE_THE_START, DEALS_DONE, FORECAST, OPENING_BALANCES
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.remarks import is_remark
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import SerialDate, as_text, serial


def from_start_date(
    listed: FlowLines, days: Sequence[date], start: date | None, inputs: Inputs, entries: Entries
) -> list[date]:
    """Returns the day of each line that is left."""
    if start is None:
        keep = [not line.is_actual for line in listed.lines]
        _pass_over(listed, keep, "are actuals")
        return [day for day, kept in zip(days, keep, strict=True) if kept]
    listed.unseen = _first_forecast_day(listed, days), start
    setting = inputs.setting("Before the start")
    are_open = bool(listed.found and workings(listed.found).holds_open_items)
    if not setting.is_blank:
        are_open = entries.word(setting, BEFORE_THE_START) == "overdue"
    late = [
        day < start and (line.is_overdue or (are_open and not line.is_actual))
        for line, day in zip(listed.lines, days, strict=True)
    ]
    if overdue := [line for line, is_late in zip(listed.lines, late, strict=True) if is_late and line.amount]:
        total = math.fsum(line.amount for line in overdue)
        note(
            f"Items due before {start} are planned for that day, as overdue: {len(overdue):,} from "
            f"{overdue[0].entry.where} "
            f'on, which come to {total:,.2f}. If they are settled, add the setting "Before the start" with "past".',
            overdue[0].entry.cell,
        )
        listed.account.append(
            ("Overdue", f"{len(overdue):,} items, which come to {total:,.2f}, are planned for {start}")
        )
    first_day = SerialDate(serial(start))
    listed.lines = [
        line._replace(period=line.period._replace(value=first_day)) if is_late else line
        for line, is_late in zip(listed.lines, late, strict=True)
    ]
    keep = [is_late or day >= start for day, is_late in zip(days, late, strict=True)]
    cure = ' If they are still to be paid, add the setting "Before the start" with "overdue".'
    _pass_over(listed, keep, f"are before the Start date, {start}", cure * setting.is_blank)
    return [max(day, start) for day, kept in zip(days, keep, strict=True) if kept]


def _first_forecast_day(listed: FlowLines, days: Sequence[date]) -> date:
    """A week's or a month's date may be its last, so the first period may have begun that much earlier."""
    if actuals := [day for line, day in zip(listed.lines, days, strict=True) if line.is_actual]:
        return max(actuals) + timedelta(1)
    first, *later = sorted(set(days))
    gap = min(((b - a).days for a, b in itertools.pairwise([first, *later])), default=1)
    return first - timedelta(gap - 1 if 7 <= gap <= 31 else 0)


def between_labels(listed: FlowLines, inputs: Inputs, entries: Entries) -> None:
    """With labels, the Start date and the End date are labels too."""
    labels = [as_text(line.period.value).casefold() for line in listed.lines]

    def places(setting: Entry) -> list[int]:
        found = [at for at, label in enumerate(labels) if label == as_text(setting.value).casefold()]
        if not found and not setting.is_blank:
            cure = f"Clear it, type the label of a period, such as {as_text(listed.lines[-1].period.value)}, or give"
            entries.refuse(setting, f"That applies only to a forecast with dates. {cure} the forecast dates.")
        return [] if setting.is_blank else found

    start, end = places(inputs.setting("Start date")), places(inputs.setting("End date"))
    if end:
        pass_over_later(listed, [at <= end[-1] for at in range(len(labels))])
    if not start:
        _pass_over(listed, [not line.is_actual for line in listed.lines], "are actuals")
    elif start[0] < len(listed.lines):
        first = listed.lines[start[0]].period
        overdue = [line._replace(period=first) for line in listed.lines[: start[0]] if line.is_overdue]
        _pass_over(
            listed,
            [at >= start[0] or line.is_overdue for at, line in enumerate(listed.lines)],
            f"are before {as_text(first.value)}",
        )
        listed.lines[: len(overdue)] = overdue
    else:
        listed.lines = []


def pass_over_later(listed: FlowLines, keep: Sequence[bool]) -> None:
    if later := _take_out(listed, keep):
        text = f"The lines from {later[0].period.where} on are after the End date. They come to {_total(later):,.2f}"
        note(f"{text}, and are not planned.", later[0].period.cell)


def _pass_over(listed: FlowLines, keep: Sequence[bool], reason: str, cure: str = "") -> None:
    if not (past := _take_out(listed, keep)):
        return
    count = len({line.period.value for line in past})
    periods = f"{count:,} period{'s' * (count > 1)} from {past[0].period.where} on"
    listed.account.append(("Passed over", f"{periods}, whose flows {reason}, and come to {_total(past):,.2f}"))
    if listed.opening is not None:
        listed.opening += _total(past)
    if not all(line.is_actual for line in past):
        listed.is_projected = True
        note(
            f"The flows of {periods} {reason}. They come to {_total(past):,.2f}, and are passed over: the opening cash "
            f"is the balance after them.{cure}",
            past[0].period.cell,
        )


def _take_out(listed: FlowLines, keep: Sequence[bool]) -> list[FlowLine]:
    pairs = list(zip(listed.lines, keep, strict=True))
    listed.lines = [line for line, kept in pairs if kept]
    return [line for line, kept in pairs if not kept]


def _total(lines: Sequence[FlowLine]) -> float:
    return math.fsum(line.amount for line in lines)


def opening_cash(listed: FlowLines, inputs: Inputs, entries: Entries) -> float:
    """A figure that is typed beats the file's own."""
    setting = inputs.setting("Opening cash")
    opening = entries.number(setting, listed.opening or 0.0)
    if listed.found is None:
        if setting.is_blank and not inputs.rows(OPENING_BALANCES):
            _refuse_opening_column(inputs, entries)
        return opening
    if not setting.is_blank:
        source = f"from {setting.where}"
        if listed.opening is not None and abs(opening - listed.opening) > 0.005:
            note(
                f"The plan starts from {opening:,.2f}, as {setting.where} says, and not from the forecast's own "
                f"balance of {listed.opening:,.2f}. Clear that setting to use the forecast's.",
                setting.cell,
            )
    elif listed.opening is None:
        source = "as none is given"
        note(
            f"The forecast gives no opening cash, so the plan starts from 0. Give it in: {setting.where}.", setting.cell
        )
    else:
        source = "the file's own balance at that point"
        _check_is_in_the_bank(listed, inputs, entries)
    listed.account.append(("The plan starts with", f"{opening:,.2f}, {source}"))
    return opening


def _refuse_opening_column(inputs: Inputs, entries: Entries) -> None:
    for column in inputs.tables[FORECAST.name].unread:
        if words.says_opening_cash(column.header) and not is_remark(column.header) and any(column.values):
            cure = 'That column could not be read as the balance. Type the first balance in the setting "Opening cash".'
            entries.faults.bad_value(column.where, column.header, cure)


def _check_is_in_the_bank(listed: FlowLines, inputs: Inputs, entries: Entries) -> None:
    """The forecast's balance still holds the cash that a deal since then has moved, which would count twice."""
    setting = inputs.setting("Opening cash")
    cure = "Type the bank's balance as the Opening cash" + (f", in {setting.cell}." if setting.cell else ".")
    dates = (row[name] for row in inputs.rows(DEALS_DONE) for name in ("Start", "Maturity"))
    for entry in (each for each in dates if listed.unseen and is_date(each.value)):
        assert listed.unseen is not None
        if (day := entries.date(entry)) and listed.unseen[0] <= day < listed.unseen[1]:
            entries.faults.add(
                f"The deal at {entry.where} moved cash on {day}, which the forecast's balance does not show. {cure}"
            )
            return
    if listed.is_projected:
        note(
            f"The opening cash of {listed.opening:,.2f} is only what the forecast projected, before any deal. {cure}",
            setting.cell,
        )
