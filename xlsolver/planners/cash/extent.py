"""Tells a plain plan from one for a group or for several scenarios, without loading what those need."""

from typing import TYPE_CHECKING, NamedTuple

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.forecasts.books import Masked
from xlsolver.planners.cash.forecasts.inputs import FoundTable, SplitTable, cash_inputs
from xlsolver.planners.cash.forecasts.plan_sheets import Headers, instrument_sheets, plan_sheets
from xlsolver.planners.cash.forecasts.result import workings
from xlsolver.planners.cash.headers import (
    FORECAST,
    INSTRUMENTS,
    OPENING_BALANCES,
    PAST_ERRORS,
    PLANNER,
    SCENARIOS,
    WIDER_TABLES,
    YES_OR_NO,
)
from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Inputs, Vocabulary
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import as_text

if TYPE_CHECKING:
    from xlsolver.planners.cash.group.formulation import GroupFormulation
    from xlsolver.planners.cash.reading.forecast import Forecast
    from xlsolver.planners.cash.terms import CashProblem

_NETTED = "Net the entities"
_MAY_BE_OTHERS = Vocabulary("Company|Business unit")


class Wider(NamedTuple):
    """What was read by the rules for groups and scenarios. It may yet turn out to be one account and one forecast."""

    problem: "GroupFormulation | CashProblem"
    forecast: "Forecast"


def planned_sheets(book: Cells, headers: Headers) -> list[str]:
    """Those with a plan. A sheet that holds one entity's forecast, or one scenario's, is part of another's."""
    if not _may_have_several(book, headers):
        return plan_sheets(book)
    from xlsolver.planners.cash.group.reading.sheets import find_forecasts

    homes = {home: own for home in instrument_sheets(headers) if (own := find_forecasts(book, headers, home, Faults()))}
    taken = {sheet for own in homes.values() for sheet in (*own.taken, *own.spare)}
    return list(dict.fromkeys([*homes, *plan_sheets(Masked(book, [], taken | {*homes}))]))


def plan_inputs(book: Cells, home: str, faults: Faults) -> Inputs:
    if _may_have_several(book, headers := PLANNER.headers(book)) and home in instrument_sheets(headers):
        from xlsolver.planners.cash.group.reading.sheets import find_forecasts, split_inputs

        if found := find_forecasts(book, headers, home, faults):
            return split_inputs(book, headers, home, found, faults)
    return cash_inputs(book, home, faults)


def _may_have_several(book: Cells, headers: Headers) -> bool:
    """Whether there are entities, currencies or scenarios, which could each have a forecast of their own."""
    found = [header for own in headers.values() for header in own]
    texts = (text for sheet in instrument_sheets(headers) for text in book.texts(sheet).values())
    return any(
        each.spec in (OPENING_BALANCES, SCENARIOS)
        or (each.spec is INSTRUMENTS and {"Entity", "Currency"} & {*map(INSTRUMENTS.columns.find, each.texts)})
        for each in found
    ) or any(text.startswith("Probabilit") for text in texts)


def is_plain(inputs: Inputs, faults: Faults) -> bool:
    """If the entities are netted, their names are taken out of `inputs`."""
    has_more = any(map(inputs.rows, WIDER_TABLES)) or isinstance(inputs.tables[FORECAST.name], SplitTable)
    if len(entities := _named(inputs, "Entity")) > 1 and _are_netted(inputs, [*entities.values()], has_more, faults):
        _forget_entities(inputs)
        entities = {}
    if has_more or _named(inputs, "Scenario") or len(entities) > 1 or len(_named(inputs, "Currency")) > 1:
        return False
    refuse_idle_draws(inputs, faults)
    note_idle_settings(inputs)
    return True


def _are_netted(inputs: Inputs, names: list[str], has_more: bool, faults: Faults) -> bool:
    """By the user's setting, or because only one table has the column, where it may name banks or customers."""
    setting, listed = inputs.setting(_NETTED), ", ".join(sorted(names)[:6])
    if not setting.is_blank and Entries(inputs, faults).word(setting, YES_OR_NO) == "yes":
        note(
            f"The entities {listed} are netted, as {setting.where} says: as if cash could move freely between them. "
            "To plan each, clear that, and give the instruments a column Entity.",
            setting.cell,
        )
        return True
    tables = [table for table in inputs.tables.values() if _named(Inputs("", {table.spec.name: table}), "Entity")]
    if has_more or len(tables) > 1:
        return False
    entry = next((row["Entity"] for row in tables[0].rows if "Entity" in row and not row["Entity"].is_blank), None)
    if entry is None or (tables[0].spec is FORECAST and not _MAY_BE_OTHERS.find(entry.header)):
        raise ModelError(
            f"The forecast at {tables[0].place} has several entities: {listed}. Cash in one cannot pay for another, "
            "so give the instruments a column Entity too. If they share one bank account, add the setting "
            f'"{_NETTED}" with "yes".'
        )
    note(
        f'The column "{entry.header}" of {entry.where} is not used: all is planned as one entity. To plan each, give '
        "both the forecast and the instruments a column Entity.",
        entry.cell,
    )
    return True


def _named(inputs: Inputs, column: str) -> dict[str, str]:
    values = [row[column].value for table in inputs.tables.values() if column in table.headers for row in table.rows]
    if isinstance(table := inputs.tables.get(FORECAST.name), FoundTable):
        values += [getattr(item, column.lower(), "") for item in workings(table.forecast).items]
    return {text.casefold(): text for text in map(as_text, set(values)) if text}


def _forget_entities(inputs: Inputs) -> None:
    for row in (row for table in inputs.tables.values() for row in table.rows if "Entity" in row):
        row["Entity"] = row["Entity"]._replace(value=None)
    if isinstance(table := inputs.tables[FORECAST.name], FoundTable):
        inputs.tables[FORECAST.name] = table.netted()
    elif not any(is_date(entry.value) for entry in table.column("Period")):
        # Each entity may have listed the periods again.
        labels = [as_text(entry.value).casefold() for entry in table.column("Period")]
        firsts = {label: at for at, label in reversed(list(enumerate(labels)))}
        order = sorted(range(len(labels)), key=lambda at: firsts[labels[at]])
        table.rows = [table.rows[at] for at in order]
        table.unread = [each._replace(values=[each.values[at] for at in order]) for each in table.unread]


def refuse_idle_draws(inputs: Inputs, faults: Faults) -> None:
    if not (draws := inputs.setting("Scenarios to draw")).is_blank and draws.value and not inputs.rows(PAST_ERRORS):
        Entries(inputs, faults).refuse(
            draws,
            'There are no past errors to draw from. List them under the headers Period, "Past forecast" and Actual.',
        )


def note_idle_settings(inputs: Inputs) -> None:
    """For a plan with one forecast."""
    for entry in map(inputs.setting, ("Review date", "Shortfall limit")):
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
