"""Puts forecasts that are kept in different scales, such as thousands and units, on one footing."""

from collections.abc import Sequence

from xlsolver.notes import note
from xlsolver.planners.cash.forecasts.inputs import FoundTable, Part, ScaledTable
from xlsolver.planners.cash.forecasts.result import workings
from xlsolver.planners.cash.forecasts.scale import NAMES, Stated
from xlsolver.planners.cash.headers import INSTRUMENTS, LOANS, OPENING_BALANCES
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Table

SCALE = "Forecast scale"

_AMOUNTS = ((OPENING_BALANCES, "Opening cash"), (INSTRUMENTS, "Limit"), (LOANS, "Limit"))


def _stated(table: Table) -> Stated:
    if isinstance(table, FoundTable):
        return workings(table.forecast).stated._replace(scale=table.forecast.scale)
    return table.stated if isinstance(table, ScaledTable) else Stated()


def scales_of(parts: Sequence[Part], inputs: Inputs, entries: Entries) -> list[Entry]:
    """The setting as it holds for each forecast. Where they differ, the plan's other amounts are in units."""
    setting, stated = inputs.setting(SCALE), [_stated(part.table) for part in parts]
    if any(each.question for each in stated) and not all(each.question for each in stated):
        # The setting answers for the sheets that are in doubt, and for no other.
        return [setting if each.question else Entry(float(each.scale), setting.where) for each in stated]
    scale, cell, question = max(stated, key=lambda each: each.scale)
    is_mixed = any(each.scale != scale for each in stated)
    if scale == 1 or question or not (is_mixed or setting.is_blank):
        return [setting] * len(parts)
    typed = [row[name] for spec, name in _AMOUNTS for row in inputs.rows(spec) if row[name].value]
    if not setting.is_blank:
        entries.refuse(setting, "The forecasts differ in scale, and each sheet's own holds. Clear this.")
    elif typed and not is_mixed:
        entries.faults.add(
            f"{cell} says that the forecast is in {NAMES[scale]}, and {typed[0].where} may or may not be. Add the "
            f'setting "{SCALE}": {scale} if the other amounts are typed in full, or 1 if they are in {NAMES[scale]} '
            "too."
        )
    elif len(parts) == 1:
        return [setting]
    for own, where, _ in (each for each in stated if each.scale != 1 and not entries.faults):
        note(f"{where} says {NAMES[own]}. That forecast is multiplied by {own:,}, and all else is in units.", where)
    return [Entry(float(each.scale), setting.where) for each in stated]
