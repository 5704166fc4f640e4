"""Gathers the forecast's lines from all its sheets, each with its account and scenario, on one timeline."""

import itertools
from dataclasses import replace
from typing import NamedTuple

from xlsolver.errors import one_of
from xlsolver.notes import Noting, note
from xlsolver.planners.cash.forecasts.inputs import Part, SplitTable
from xlsolver.planners.cash.forecasts.lines import FlowLine, FlowLines, flow_lines
from xlsolver.planners.cash.group.reading.accounts import Register, Tags
from xlsolver.planners.cash.group.reading.scales import SCALE, scales_of
from xlsolver.planners.cash.group.terms import Account
from xlsolver.planners.cash.headers import FORECAST, SCENARIOS
from xlsolver.planners.cash.reading.forecast import Forecast, read_forecast
from xlsolver.planners.cash.reading.rates import Row
from xlsolver.planners.cash.timeline import Dated
from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Table
from xlsolver.workbook.address import Cell, quote_sheet
from xlsolver.workbook.values import as_text

OWN_SETTINGS = ("Opening cash", "Minimum balance", "Minimum liquidity")
"""Those that belong to one account."""
_DAYS_OF_SLACK = 5


class Tagged(NamedTuple):
    line: FlowLine
    tags: Tags
    scenario: Entry
    row: Row
    part: int


class GroupFlows:
    def __init__(self, inputs: Inputs, entries: Entries) -> None:
        self._inputs, self._entries, table = inputs, entries, inputs.tables[FORECAST.name]
        self.parts = table.parts if isinstance(table, SplitTable) else [Part(table, {})]
        self.replacing = {
            as_text(part.settings["Scenario"].value).casefold() for part in self.parts if "Scenario" in part.settings
        }
        """The scenarios that have a whole forecast of their own, and so share no line with the others."""
        self.tagged: list[Tagged] = []
        self._listed: list[FlowLines] = []
        self.accounts: list[Account | None] = []
        """For each of `tagged`, once they are placed."""
        self._other_sheets = table.others if isinstance(table, SplitTable) else []
        self._scales = scales_of(self.parts, inputs, entries)
        for number, part in enumerate(self.parts):
            self._add(number, part)

    def _add(self, number: int, part: Part) -> None:
        table = self._with_scenario_columns(part.table)
        self._listed.append(listed := flow_lines(self._alone(table, number), self._entries))
        rows = {id(row["Period"]): row for row in table.rows}
        for line in listed.lines:
            row = rows[id(line.period)]
            row.update((name, entry) for name, entry in part.settings.items() if name == "Probability")
            entity, currency, scenario = (
                _tag(name, text, line, row, part)
                for name, text in (("Entity", line.entity), ("Currency", line.currency), ("Scenario", ""))
            )
            self.tagged.append(Tagged(line, Tags(entity, currency), scenario, row, number))

    def _alone(self, table: Table, number: int) -> Inputs:
        tables = self._inputs.tables | {FORECAST.name: replace(table, rows=list(map(dict, table.rows)))}
        return replace(self._inputs, tables=tables, settings=self._inputs.settings | {SCALE: self._scales[number]})

    def _with_scenario_columns(self, table: Table) -> Table:
        """A column that is headed by a scenario's name becomes further rows."""
        names = {as_text(row["Scenario"].value).casefold() for row in self._inputs.rows(SCENARIOS)}
        columns, rows = (
            [column for column in table.unread if column.header.strip().casefold() in names],
            list(table.rows),
        )
        for header, where, values, _ in columns:
            self.replacing.add(header.strip().casefold())
            for row, value in zip(table.rows, values, strict=True):
                period = row["Period"]
                cell = where._replace(row=period.cell.row) if isinstance(where, Cell) and period.cell else None
                amount = Entry(value, f"{cell or period.where} ({header})", header, cell)
                cleared = {name: row[name]._replace(value=None) for name in ("Receipts", "Payments")}
                rows.append(
                    row
                    | cleared
                    | {"Period": period._replace(), "Cash flow": amount, "Scenario": Entry(header, str(where))}
                )
        unread = [column._replace(values=column.values * (len(columns) + 1)) for column in table.unread]
        return replace(table, rows=rows, unread=unread)

    @property
    def tags(self) -> list[Tags]:
        """One of each kind. A period with no amount says nothing."""
        return list({_key(each.tags): each.tags for each in reversed(self.tagged) if not _is_filler(each)}.values())[
            ::-1
        ]

    def place(self, register: Register) -> Forecast | None:
        """All lines on one timeline, each with its account's own names. None after a fault."""
        known = {_key(tags): register.account(tags) for tags in self.tags}
        self.accounts = [known.get(_key(each.tags)) for each in self.tagged]
        if self._entries.faults:
            return None
        lines = [
            each.line._replace(
                **(account or Account("", ""))._asdict(), scenario=as_text(each.scenario.value).casefold()
            )
            for each, account in zip(self.tagged, self.accounts, strict=True)
        ]
        self._check_no_repeats(lines)
        self._check_titles(register)
        found = self._listed[0].found if all(listed.found for listed in self._listed) else None
        told = [pair for listed in self._listed for pair in listed.account]
        inputs = self._alone(self.parts[0].table, 0)
        inputs.settings = inputs.settings | {"Opening cash": Entry(0.0, "")}
        lines = self._in_order(lines)
        if self._entries.faults:
            return None
        forecast = read_forecast(inputs, self._entries, FlowLines(lines, None, found, told))
        if forecast and self.parts[1:]:
            self._note_short_forecasts(forecast)
        return forecast and forecast._replace(account=told[: -1 if found else None])

    def check_all_have_flows(self, register: Register) -> None:
        """An entity with none may have a forecast on a sheet that was not told to be its own."""
        having = {account.entity for account in self.accounts if account}
        bare, others = [name for name in register.names.values() if name not in having], self._other_sheets
        sheets = one_of(map(quote_sheet, others[:6])) if others else ""
        if bare and others:
            self._entries.faults.add(
                f"{bare[0]} has no forecast, and {sheets} has amounts by period that belong to no entity. Give that "
                f"sheet the entity's name, or name it in a column Forecast sheet of the opening balances. If {bare[0]} "
                "has no flows, give it a sheet with a period and a cash flow of 0."
            )
        elif bare:
            note(f"The forecast has no flows for {', '.join(bare[:6])}.")
        elif others:
            note(f"The amounts by period on {sheets} are not used: no entity or scenario has that sheet's name.")

    def _check_titles(self, register: Register) -> None:
        """A subsidiary may report in the group's currency, and pay in its own."""
        for number, part in enumerate(self.parts):
            own = {
                at.currency for each, at in zip(self.tagged, self.accounts, strict=True) if at and each.part == number
            }
            named = [entry for entry in part.codes if entry.value in register.first_use]
            if own and named and not any(entry.value in own for entry in named):
                self._entries.faults.add(
                    f"{named[0].where} says {named[0].value}, but that forecast's account is in {min(own)}. If its "
                    f'amounts are translated, give them in {min(own)}. If not, add the setting "Currency" to its sheet.'
                )

    def _note_short_forecasts(self, forecast: Forecast) -> None:
        """Those that start well after the plan does, or end well before."""
        periods, parts = forecast.timeline.periods, {id(each.line.period): each.part for each in self.tagged}
        covered: dict[int, list[int]] = {}
        for at, lines in enumerate(forecast.lines):
            for line in lines:
                covered.setdefault(parts.get(id(line.period), 0), []).append(at)
        slack = _DAYS_OF_SLACK * isinstance(forecast.timeline, Dated)
        for number, places in covered.items():
            if places[0] > slack or places[-1] < len(periods) - 1 - slack:
                note(
                    f"The forecast at {self.parts[number].table.place} runs only from {periods[places[0]]} to "
                    f"{periods[places[-1]]}. Its flows are taken as 0 in the plan's other periods, and its opening "
                    f"cash as that of {periods[0]}."
                )

    def _check_no_repeats(self, lines: list[FlowLine]) -> None:
        firsts: dict[tuple[str, str, str], int] = {}
        for line, each in zip(lines, self.tagged, strict=True):
            first = (
                firsts.setdefault((line.entity, line.currency, line.scenario), each.part) if line.amount else each.part
            )
            if first != each.part:
                self._entries.faults.add(
                    f"The forecasts at {self.parts[first].table.place} and {self.parts[each.part].table.place} both "
                    f"have flows of {Account(line.entity, line.currency)}. If both count, join them. If not, remove "
                    "one."
                )

    def _in_order(self, lines: list[FlowLine]) -> list[FlowLine]:
        """Each account and scenario may list the labels again, and leave some out, but must keep to one order."""
        kinds = {is_date(line.period.value): line.period for line in reversed(lines)}
        if len(kinds) > 1 and len(self.parts) > 1:
            self._entries.refuse(kinds[False], f"{kinds[True].where} is a date. Give every forecast dates, or none.")
        if is_date(lines[0].period.value if lines else None):
            return lines
        runs: dict[tuple[str, ...], list[FlowLine]] = {}
        for line in lines:
            runs.setdefault((line.entity, line.currency, line.scenario), []).append(line)
        order: list[str] = []
        for run in sorted((list(dict.fromkeys(map(_label, run))) for run in runs.values()), key=len, reverse=True):
            if order and len(self.parts) > 1 and not {*run} & {*order}:
                self._entries.refuse(
                    next(line.period for line in lines if _label(line) == run[0]),
                    f"The other forecasts start with {as_text(lines[0].period.value)}, and share no period with this "
                    "one. Label the periods alike in all, or give all of them dates.",
                )
            for at, label in enumerate(run):
                if label not in order:
                    before = next((order.index(later) for later in run[at:] if later in order), len(order))
                    order.insert(before, label)
        places = {label: place for place, label in enumerate(order)}
        for earlier, later in (pair for run in runs.values() for pair in itertools.pairwise(run)):
            if places[_label(later)] < places[_label(earlier)]:
                self._entries.refuse(
                    later.period,
                    f"That comes after {as_text(earlier.period.value)} here, and before it elsewhere. List the periods "
                    "of each entity, currency and scenario in one order, each under a label of its own.",
                )
        return sorted(lines, key=lambda line: places[_label(line)])

    def own_opening(self, number: int) -> Entry | None:
        """The balance with which a forecast that keeps its own enters the plan."""
        if self._listed[number].opening is None:
            return None
        inputs = self._alone(table := self.parts[number].table, number)
        inputs.settings = {
            name: entry for name, entry in inputs.settings.items() if name not in ("Opening cash", "Leave out")
        }
        with Noting(private=True):
            forecast = read_forecast(inputs, Entries(inputs, Faults()))
        return forecast and Entry(forecast.opening, f"The balance of the forecast at {table.place}")


def _tag(name: str, text: str, line: FlowLine, row: Row, part: Part) -> Entry:
    """From its own column, else as the forecast's reader found it, else from its sheet."""
    entry = row.get(name) or Entry(None, f'"{name}" for {line.entry.where}')
    if entry.is_blank and text:
        return Entry(text, f'"{name}" for {line.entry.where}', cell=line.entry.cell)
    return part.settings.get(name, entry) if entry.is_blank else entry


def _key(tags: Tags) -> tuple[object, object]:
    return tags.entity.value, tags.currency.value


def _is_filler(tagged: Tagged) -> bool:
    return not tagged.line.amount and tagged.tags.entity.is_blank and tagged.tags.currency.is_blank


def _label(line: FlowLine) -> str:
    return as_text(line.period.value).casefold()
