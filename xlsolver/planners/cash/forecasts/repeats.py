"""A plain Forecast table that goes through its periods several times: its parts are added up, but not its cases."""

from collections import Counter
from collections.abc import Sequence

from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.tables.blocks import Faults
from xlsolver.tables.specs import Entry, Table, UnreadColumn
from xlsolver.workbook.values import as_text

_FEWEST_PERIODS = 3
_KEYS = ("Period", "Entity", "Currency", "Scenario")


def check_repeats(table: Table, amounts: Sequence[tuple[Entry, float]], faults: Faults) -> None:
    """`amounts` has each with its row's period."""
    if not table.unread:
        return
    keys = [tuple(as_text(row[name].value) for name in _KEYS) for row in table.rows]
    count, rows = len(set(keys)), {id(row["Period"]): at for at, row in enumerate(table.rows)}
    if not _FEWEST_PERIODS <= count <= 0.7 * len(keys):
        return
    for column in table.unread:
        names = list(map(as_text, column.values))
        sizes = Counter(names)
        is_key = len(set(zip(names, keys, strict=True))) == len(keys) and 2 * min(sizes.values()) > count
        if is_key and not _names_parts(column):
            ways = {(names[rows[id(period)]], amount > 0) for period, amount in amounts if amount}
            whole = [name for name in sizes if {(name, True), (name, False)} <= ways]
            if len(whole) > 1 and 2 * len(whole) > len(sizes) and not all(map(words.SECTION.within, whole)):
                cure = (
                    f'It has "{whole[0]}" and "{whole[1]}" for the same periods. If those are cases of the forecast, '
                    "head it Scenario, or keep one case. If they are to be added up, head it Category."
                )
                faults.bad_value(column.where, column.header, cure)
            elif len({way for _, way in ways}) == 1 or whole:
                first, second, *_ = sizes
                note(
                    f'The rows for "{first}" and "{second}" under {column.where} are added up. If they are cases of '
                    "the forecast, head that column Scenario."
                )
            return


def _names_parts(column: UnreadColumn) -> bool:
    return any(known.within(column.header) for known in (words.PART, words.CATEGORY, words.ENTITY, words.CURRENCY))
