"""What the values of a column or a setting look like, whatever it is called.

A field that may be left out has a look, so that it is not lost under a name that we do not know. A look errs towards
figures that people choose, such as limits and fees, which are round, and away from codes and statistics, which are not.
"""

import itertools
import statistics
from collections.abc import Iterable, Sequence
from decimal import Decimal

from xlsolver.tables.numbers import figure
from xlsolver.tables.specs import Inputs, Look, Scale, Vocabulary
from xlsolver.workbook.values import CellValue, SerialDate, as_text, is_blank

# Against the model's typical amount, less than this is a count or a code.
_SMALLEST_AMOUNT = 0.05
_CODE_DIGITS = 6
_YEARS = range(1990, 2100)


def scale_of(inputs: Inputs) -> Scale:
    rows = [(table.spec.key, row) for table in inputs.tables.values() if table.spec.is_by_period for row in table.rows]
    periods = [row[key].value for key, row in rows]
    amounts = figures(entry.value for key, row in rows for name, entry in row.items() if name != key)
    days = [day for day in periods if isinstance(day, SerialDate)]
    return Scale(
        statistics.median(map(abs, amounts)) if amounts else 0.0,
        {as_text(period).casefold() for period in periods if isinstance(period, str)},
        min(days, default=0.0),
        max(days, default=0.0),
    )


def figures(values: Iterable[CellValue]) -> list[float]:
    """The numbers among them, other than dates and 0."""
    return [number for number in map(figure, values) if abs(number) > 0]


def digits_of(number: float) -> int:
    return len(Decimal(f"{number:.12g}").normalize().as_tuple().digits)


def is_counter(values: Sequence[CellValue]) -> bool:
    """Rows numbered one by one, or their years."""
    numbers = [figure(value) for value in values if not is_blank(value)]
    if not numbers or not all(number.is_integer() for number in numbers):
        return False
    steps = {later - earlier for earlier, later in itertools.pairwise(numbers)}
    if all(int(number) in _YEARS for number in numbers):
        return (steps <= {0, 1} or steps <= {0, -1}) and set(numbers) != {2000}
    return len(numbers) > 2 and steps in ({1}, {-1})


def any_figures(values: Sequence[CellValue], _: Scale) -> bool:
    return bool(figures(values)) and not is_counter(values)


def amounts(values: Sequence[CellValue], scale: Scale) -> bool:
    """Money, in the model's own units."""
    found = figures(values)
    return any_figures(values, scale) and max(map(abs, found)) >= max(1, _SMALLEST_AMOUNT * scale.typical)


def are_codes(values: Sequence[CellValue]) -> bool:
    """Whole numbers that identify: long ones, or a different one in each row and all close together."""
    found = figures(values)
    if not found or not all(number.is_integer() and number > 0 for number in found):
        return False
    are_close = len(set(found)) == len(values) > 1 and max(found) < 1.15 * min(found)
    return are_close or all(digits_of(number) >= _CODE_DIGITS for number in found)


def limits(values: Sequence[CellValue], scale: Scale) -> bool:
    """Amounts that are round, or that some rows lack."""
    are_round = all(digits_of(number) <= 3 and number % 5 == 0 for number in figures(values))
    return amounts(values, scale) and not are_codes(values) and (are_round or any(map(is_blank, values)))


def occasional_limits(values: Sequence[CellValue], scale: Scale) -> bool:
    """Round amounts that some rows lack, or that all share, such as lots."""
    are_round = all(digits_of(number) <= 2 for number in figures(values))
    return are_round and limits(values, scale) and (any(map(is_blank, values)) or len(set(values)) == 1)


def shares(values: Sequence[CellValue], _: Scale) -> bool:
    """Rates, or parts of a whole."""
    found = figures(values)
    return bool(found) and all(abs(number) < 1 and digits_of(number) <= 3 for number in found)


def confidence_levels(values: Sequence[CellValue], _: Scale) -> bool:
    found = figures(values)
    return bool(found) and all(0.5 <= number < 1 or number in (90, 95, 97.5, 99) for number in found)


def weights(values: Sequence[CellValue], _: Scale) -> bool:
    """Round parts of a portfolio, as fractions or in percent."""
    found = [abs(number) for number in figures(values)]
    in_percent = found if max(found, default=0) > 1 else [100 * number for number in found]
    steps = 10 if in_percent is not found and max(found, default=0) >= 0.25 else 2
    are_equal = len(found) > 1 and len(set(found)) == 1
    is_round = all(number <= 100 and (are_equal or round(steps * number, 9).is_integer()) for number in in_percent)
    return bool(found) and is_round and max(in_percent) >= (10 if in_percent is found else 1) and not is_counter(values)


def weight_limits(values: Sequence[CellValue], scale: Scale) -> bool:
    """Unequal weights that add up to the whole are a portfolio. As limits, they would leave no choice."""
    found = figures(values)
    is_portfolio = len(set(found)) > 1 and round(sum(found), 9) in (1, 100) and min(found) > 0
    return weights(values, scale) and not is_portfolio


def quotes(values: Sequence[CellValue], _: Scale) -> bool:
    """Rates of exchange."""
    return any(0 < number < 1e5 and not number.is_integer() for number in figures(values))


def periods(values: Sequence[CellValue], scale: Scale) -> bool:
    """Labels of the model's periods, or dates among them."""
    return any(
        scale.first_day < value < scale.last_day
        if isinstance(value, SerialDate)
        else as_text(value).casefold() in scale.periods
        for value in values
    )


def later_starts(values: Sequence[CellValue], scale: Scale) -> bool:
    return any(isinstance(value, SerialDate) and scale.first_day < value < scale.last_day for value in values)


def other_ends(values: Sequence[CellValue], scale: Scale) -> bool:
    """Dates that would cut a plan short, or fill its last week or month."""
    ends = (value for value in values if isinstance(value, SerialDate) and value != scale.last_day)
    return any(scale.first_day < value < scale.last_day + 31 for value in ends)


def one_of_these(choices: Vocabulary) -> Look:
    def look(values: Sequence[CellValue], _: Scale) -> bool:
        filled = [value for value in values if not is_blank(value)]
        return bool(filled) and all(isinstance(value, str) and choices.find(value) for value in filled)

    return look
