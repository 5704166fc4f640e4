"""Tells whether a table with the Forecast table's headers can be read by those headers alone."""

from enum import Enum

from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.headers import FORECAST
from xlsolver.tables.remarks import is_remark
from xlsolver.workbook.values import CellValue, Grid, as_text

_FLOWS = {"Cash flow", "Receipts", "Payments"}
_MOST_MARKS = 24


class Plainness(Enum):
    PLAIN = "its known columns are all that there is"
    ONE_SIDED = "it has nothing but amounts that come in"
    WITH_MORE = "it has other columns of numbers, which its flows do not need"
    WITH_OPENING = "its only other column of numbers has the opening cash, in its first row"
    OTHER = "its headers would give wrong flows"


def judge_table(grid: Grid) -> Plainness:
    """The first row of the grid has the headers."""
    columns = [(as_text(header), values) for header, *values in zip(*grid, strict=True)]
    known = {FORECAST.columns.find(header): values for header, values in columns}
    others = [(header, values) for header, values in columns if not FORECAST.columns.find(header)]
    texts = [(header, {value for value in values if isinstance(value, str)}) for header, values in others]
    numeric = [
        header
        for header, values in others
        if header and not is_remark(header) and not words.IDENTIFIER.within(header) and any(map(_is_amount, values))
        if not FORECAST.columns.near(header)
    ]
    if any(words.balance_wording(text) for _, held in texts for text in held):
        return Plainness.OTHER
    if any(_marks_actuals(held) for header, held in texts if not is_remark(header)):
        return Plainness.OTHER
    figures = [values for header, values in others if header in numeric]
    has_opening = len(numeric) == 1 and words.says_opening_cash(numeric[0]) and not any(map(_is_amount, figures[0][1:]))
    has_opening = has_opening and not known.keys() & {"Entity", "Currency", "Scenario"}
    if "Cash flow" not in known:
        is_whole = known.keys() >= {"Receipts", "Payments"}
        if any(not words.BALANCE.within(header) and (not is_whole or words.direction(header)) for header in numeric):
            return Plainness.OTHER
    elif len(known.keys() & _FLOWS) == 1:
        amounts = [value for value in known["Cash flow"] if isinstance(value, float)]
        is_unsigned = not any(amount < 0 for amount in amounts) and not any(
            isinstance(value, str) and set(value) & set("-−(") for value in known["Cash flow"]
        )
        if any(_gives_directions(header, held, is_unsigned) for header, held in texts):
            paid = (
                amount
                for _, values in others
                for mark, amount in zip(values, known["Cash flow"], strict=True)
                if isinstance(mark, str) and words.marked_direction(mark) < 0
            )
            if is_unsigned or sum(1 if amount > 0 else -1 for amount in paid if isinstance(amount, float)) > 0:
                return Plainness.OTHER
        if is_unsigned:
            return Plainness.OTHER if any(map(words.BALANCE.within, numeric)) and texts else Plainness.ONE_SIDED
    if has_opening:
        return Plainness.WITH_OPENING
    return Plainness.WITH_MORE if numeric else Plainness.PLAIN


def _marks_actuals(marks: set[str]) -> bool:
    actuals = set(filter(words.ACTUAL.spell, marks))
    return bool(actuals) and actuals != marks and all(map(words.PLANNED.spell, marks - actuals))


def _is_amount(value: CellValue) -> bool:
    return type(value) is float and value != 0


def _gives_directions(header: str, marks: set[str], is_unsigned: bool) -> bool:
    if not marks or len(marks) > _MOST_MARKS:
        return False
    if words.DIRECTION.within(header) and is_unsigned and len(marks) > 1:
        return True
    is_marked = [words.marked_direction(mark) or words.DEBIT_OR_CREDIT.spell(mark) for mark in marks]
    if is_unsigned and {1, -1} <= set(is_marked):
        return True
    return all(is_marked) and any(words.marked_direction(mark) <= 0 for mark in marks)
