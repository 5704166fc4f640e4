"""Tells a plain plan from one for a group or for several scenarios, without loading what those need."""

from typing import TYPE_CHECKING, NamedTuple

from xlsolver.notes import note
from xlsolver.planners.cash.forecasts.books import Masked
from xlsolver.planners.cash.forecasts.inputs import FoundTable, SplitTable, cash_inputs
from xlsolver.planners.cash.forecasts.plan_sheets import Headers, instrument_sheets, plan_sheets
from xlsolver.planners.cash.forecasts.result import workings
from xlsolver.planners.cash.headers import (
    FORECAST,
    INSTRUMENTS,
    OPENING_BALANCES,
    PLANNER,
    SCENARIOS,
    WIDER_TABLES,
    YES_OR_NO,
)
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Inputs
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import as_text

if TYPE_CHECKING:
    from xlsolver.planners.cash.group.formulation import GroupFormulation
    from xlsolver.planners.cash.reading.forecast import Forecast
    from xlsolver.planners.cash.terms import CashProblem

_NETTED = "Net the entities"


class Wider(NamedTuple):
    """What was read by the rules for groups and scenarios. It may yet turn out to be one account and one forecast."""

    problem: "GroupFormulation | CashProblem"
    forecast: "Forecast"


def planned_sheets(book: Cells, headers: Headers) -> list[str]:
    """Those with a plan. A sheet that holds one entity's forecast, or one scenario's, is part of another's."""
    if not _may_have_own_sheets(headers):
        return plan_sheets(book)
    from xlsolver.planners.cash.group.reading.sheets import owners

    parts = {home: own for home in instrument_sheets(headers) if (own := owners(book, headers, home, Faults()))}
    taken = {sheet for own in parts.values() for sheet in own}
    return list(dict.fromkeys([*parts, *plan_sheets(Masked(book, [], taken))]))


def plan_inputs(book: Cells, home: str, faults: Faults) -> Inputs:
    if _may_have_own_sheets(headers := PLANNER.headers(book)) and home in instrument_sheets(headers):
        from xlsolver.planners.cash.group.reading.sheets import owners, split_inputs

        if found := owners(book, headers, home, faults):
            return split_inputs(book, headers, home, found, faults)
    return cash_inputs(book, home, faults)


def _may_have_own_sheets(headers: Headers) -> bool:
    """Whether there are entities or scenarios, which could keep their forecasts on sheets of their own."""
    found = [header for own in headers.values() for header in own]
    return any(
        each.spec in (OPENING_BALANCES, SCENARIOS)
        or (each.spec is INSTRUMENTS and "Entity" in map(INSTRUMENTS.columns.find, each.texts))
        for each in found
    )


def is_plain(inputs: Inputs, faults: Faults) -> bool:
    """If the user has the entities netted, their names are taken out of `inputs`."""
    setting, entities = inputs.setting(_NETTED), _named(inputs, "Entity")
    if not setting.is_blank and Entries(inputs, faults).word(setting, YES_OR_NO) == "yes" and len(entities) > 1:
        note(
            f"The entities {', '.join(sorted(entities.values())[:6])} are netted, as {setting.where} says: as if cash "
            "could move freely between them. To plan each, clear that, and give the instruments a column Entity.",
            setting.cell,
        )
        _forget_entities(inputs)
        entities = {}
    has_more = (
        any(map(inputs.rows, WIDER_TABLES))
        or _named(inputs, "Scenario")
        or isinstance(inputs.tables[FORECAST.name], SplitTable)
    )
    if has_more or len(entities) > 1 or len(_named(inputs, "Currency")) > 1:
        return False
    note_idle_settings(inputs)
    return True


def _named(inputs: Inputs, column: str) -> dict[str, str]:
    values = [row[column].value for table in inputs.tables.values() if column in table.headers for row in table.rows]
    if isinstance(table := inputs.tables[FORECAST.name], FoundTable):
        values += [getattr(item, column.lower(), "") for item in workings(table.forecast).items]
    return {text.casefold(): text for text in map(as_text, set(values)) if text}


def _forget_entities(inputs: Inputs) -> None:
    for row in (row for table in inputs.tables.values() for row in table.rows if "Entity" in row):
        row["Entity"] = row["Entity"]._replace(value=None)
    if isinstance(table := inputs.tables[FORECAST.name], FoundTable):
        inputs.tables[FORECAST.name] = table.netted()


def note_idle_settings(inputs: Inputs) -> None:
    """For a plan with one forecast."""
    for entry in map(inputs.setting, ("Review date", "Shortfall limit", "Scenarios to draw")):
        if not entry.is_blank and entry.value:
            note(
                f"{entry.where} is not used: the plan has no scenarios, and no past errors to draw them from.",
                entry.cell,
            )
    for row in [row for row in inputs.rows(FORECAST) if "Probability" in row and not row["Probability"].is_blank][:1]:
        note(
            f"The column of {row['Probability'].where} is not used: each flow counts in full.", row["Probability"].cell
        )


def read_wider(inputs: Inputs, faults: Faults) -> Wider | None:
    """None for a plain plan."""
    faults.raise_any()
    if is_plain(inputs, faults):
        return None
    from xlsolver.planners.cash.uncertain.reading import read_formulation

    return Wider(*read_formulation(inputs, faults))
