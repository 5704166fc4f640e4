"""Sums, averages and products: the functions through which a variable may pass and stay linear."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from typing import NamedTuple

from xlsolver.expressions.linear import Linear, Number, weighted_sum
from xlsolver.formulas.context import Context
from xlsolver.formulas.functions import general
from xlsolver.formulas.functions.elementary import positive
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.operators import add, divide, multiply, power
from xlsolver.formulas.ranges import SMALL_AREA, halves
from xlsolver.formulas.tracing import greatest, least
from xlsolver.formulas.values import (
    Areas,
    Array,
    Blocked,
    FormulaFailed,
    Scalar,
    Value,
    Waiting,
    flat,
    number_of,
    shape_of,
    sound,
    whole_of,
)
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import BAD_NUMBER, BAD_VALUE, CellError

_NUMBERS = (float, Linear)
_SUBTOTALS = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")


class Total(NamedTuple):
    sum: Number | CellError
    numbers: int


def total_of(values: Sequence[Scalar]) -> Total:
    """Passes over text, truths and blanks, as Excel does in a range."""
    numbers = [value for value in values if isinstance(value, _NUMBERS)]
    errors = (value for value in values if isinstance(value, CellError))
    error = next(errors, None) if len(numbers) < len(values) else None
    return Total(error or weighted_sum([1.0] * len(numbers), numbers), len(numbers))


def area_total(at: Context, area: Area) -> Total:
    sheet, top, left, bottom, right = area = at.clipped(area)
    if (bottom - top + 1) * (right - left + 1) > SMALL_AREA:
        return at.remember(("total", area), 1, lambda: _total_of_halves(at, area))
    values = at.cells([(sheet, row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)])
    if str in map(type, values):
        at.summed_text[area] = None
    return total_of(values)


def _total_of_halves(at: Context, area: Area) -> Total:
    totals, wanted = [], []
    for half in halves(area):
        try:
            totals.append(area_total(at, half) if half.overlap(_in_use(at, half.sheet)) else Total(0.0, 0))
        except Waiting as waiting:
            wanted += waiting.cells
    if wanted:
        raise Waiting(wanted)
    total = _combined(totals)
    return total._replace(sum=at.graph.shorten(total.sum)) if isinstance(total.sum, Linear) else total


def _in_use(at: Context, sheet: str) -> Area:
    return Area(sheet, 1, 1, *at.corner())


def _combined(totals: Sequence[Total]) -> Total:
    if len(totals) == 1:
        return totals[0]
    return Total(total_of([total.sum for total in totals]).sum, sum(total.numbers for total in totals))


def members(arguments: Sequence[Value]) -> Iterator[Scalar | Array | Area]:
    for argument in arguments:
        yield from argument.members if isinstance(argument, Areas) else [argument]


def _total(at: Context, arguments: Sequence[Value]) -> Total:
    return _combined(
        [
            area_total(at, each)
            if isinstance(each, Area)
            else total_of(flat(each) if isinstance(each, list) else [number_of(each)])
            for each in members(arguments)
        ]
    )


def _sum(at: Context, *arguments: Value) -> Value:
    return _total(at, arguments).sum


def average(total: Total) -> Value:
    return divide(total.sum, float(total.numbers))


def numbers_in(at: Context, arguments: Sequence[Value]) -> list[Number]:
    """A typed argument is converted. In a range, all but numbers are passed over."""
    numbers: list[Number] = []
    for each in members(arguments):
        values = _range_values(at, each) if isinstance(each, Area | list) else [number_of(each)]
        numbers += [value for value in map(sound, values) if isinstance(value, _NUMBERS)]
    return numbers


def _range_values(at: Context, value: Value) -> list[Scalar]:
    values = flat(at.array(value))
    if isinstance(value, Area) and str in map(type, values):
        at.summed_text[at.clipped(value)] = None
    return values


def extreme(pick: Callable[[Sequence[Number]], Number], numbers: Sequence[Number]) -> Number:
    return pick(numbers) if numbers else 0.0


def _product(at: Context, *arguments: Value) -> Value:
    return reduce(multiply, numbers_in(at, arguments) or [0.0])


def _count(at: Context, *arguments: Value) -> Value:
    def is_number(value: Scalar) -> bool:
        try:
            return number_of(value) is not None
        except FormulaFailed:
            return False

    return float(
        sum(
            sum(isinstance(value, _NUMBERS) for value in flat(at.array(each)))
            if isinstance(each, Area | list)
            else is_number(each)
            for each in members(arguments)
        )
    )


def _count_filled(at: Context, *arguments: Value) -> Value:
    return float(sum(value is not None for each in members(arguments) for value in flat(at.array(each))))


def _dot(lefts: Sequence[Scalar], rights: Sequence[Scalar]) -> Number:
    """All but numbers count as 0."""
    weights: list[float] = []
    numbers: list[Number] = []
    for left, right in zip(lefts, rights, strict=True):
        if isinstance(left, float):
            if left and isinstance(right, _NUMBERS):
                weights.append(left)
                numbers.append(right)
        elif isinstance(left, Linear) and isinstance(right, _NUMBERS):
            weights.append(1.0 if isinstance(right, Linear) else right)
            numbers.append(multiply(left, right) if isinstance(right, Linear) else left)
    return weighted_sum(weights, numbers)


def _sumproduct(at: Context, *arguments: Value) -> Value:
    if len({shape_of(at.array(argument)) for argument in arguments}) > 1:
        return next((argument for argument in arguments if isinstance(argument, CellError)), BAD_VALUE)
    factors = [_range_values(at, argument) for argument in arguments]
    for values in factors:
        if CellError in map(type, values):
            return total_of(values).sum
    return sum_of_products(factors)


def sum_of_products(factors: list[list[Scalar]]) -> Number:
    if len(factors) == 1:
        return _dot([1.0] * len(factors[0]), factors[0])
    if len(factors) > 2:
        # Constants first, since a zero among them cancels a product of variables.
        factors.sort(key=lambda values: Linear in map(type, values))
    products = factors[0]
    for values in factors[1:-1]:
        products = [_dot([left], [right]) for left, right in zip(products, values, strict=True)]
    return _dot(products, factors[-1])


def _all_numbers(at: Context, value: Value) -> Array:
    array = at.array(value)
    if not all(isinstance(sound(entry), _NUMBERS) for entry in flat(array)):
        raise FormulaFailed(BAD_VALUE)
    return array


def _mmult(at: Context, left: Value, right: Value) -> Value:
    rows, columns = _all_numbers(at, left), list(zip(*_all_numbers(at, right), strict=True))
    if len(rows[0]) != len(columns[0]):
        return BAD_VALUE
    return [[_dot(row, column) for column in columns] for row in rows]


def _transpose(at: Context, value: Value) -> Value:
    return [list(column) for column in zip(*at.array(value), strict=True)]


def _discounted(rate: Scalar, times: Sequence[float], flows: Sequence[Scalar]) -> Number:
    growth = add(1.0, rate)
    if isinstance(growth, Linear):
        return _dot([power(growth, -time) for time in times], flows)
    return _dot([divide(1.0, power(growth, time)) for time in times], flows)


def _npv(at: Context, rate: Scalar, *arguments: Value) -> Value:
    flows = numbers_in(at, arguments)
    return _discounted(rate, [period + 1.0 for period in range(len(flows))], flows)


def _xnpv(at: Context, rate: Scalar, amounts: Value, dates: Value) -> Value:
    flows = [number_of(value) for value in flat(at.array(amounts))]
    days = [whole_of(value) for value in flat(at.array(dates))]
    if len(flows) != len(days) or min(days) < days[0]:
        return BAD_NUMBER
    return _discounted(positive(rate), [(day - days[0]) / 365 for day in days], flows)


def _subtotal(at: Context, code: Scalar, *arguments: Value) -> Value:
    skips_hidden, kind = divmod(whole_of(code), 100)
    if skips_hidden not in (0, 1) or not 1 <= kind <= len(_SUBTOTALS):
        return BAD_VALUE
    values: list[Scalar] = []
    for area in members(arguments):
        if not isinstance(area, Area):
            return area if isinstance(area, CellError) else BAD_VALUE
        hidden, formulas = at.source.hidden_rows(area.sheet), at.source.formulas[area.sheet]
        if not skips_hidden and any(area.top <= row <= area.bottom for row in hidden):
            raise Blocked("covers hidden rows, and only Excel knows which of them a filter hides")
        values += at.cells(
            cell
            for cell in at.clipped(area).cells()
            if cell.row not in hidden and not (cell in formulas and "SUBTOTAL(" in formulas[cell].text.upper())
        )
    name = _SUBTOTALS[kind - 1]
    return (FUNCTIONS.get(name) or general.function(name)).call(at, [values or [None]])


def _extreme_of(pick: Callable[[Sequence[Number]], Number], at: Context, *arguments: Value) -> Value:
    return extreme(pick, numbers_in(at, arguments))


FUNCTIONS: dict[str, Function] = {
    "SUM": Function(_sum, "r", repeated="r"),
    "AVERAGE": Function(lambda at, *arguments: average(_total(at, arguments)), "r", repeated="r"),
    "PRODUCT": Function(_product, "r", repeated="r"),
    "MIN": Function(partial(_extreme_of, least), "r", repeated="r"),
    "MAX": Function(partial(_extreme_of, greatest), "r", repeated="r"),
    "COUNT": Function(_count, "r", repeated="r"),
    "COUNTA": Function(_count_filled, "r", repeated="r"),
    "SUBTOTAL": Function(_subtotal, "vr", repeated="r"),
    "SUMPRODUCT": Function(_sumproduct, "a", repeated="a"),
    "MMULT": Function(_mmult, "aa"),
    "TRANSPOSE": Function(_transpose, "a"),
    "NPV": Function(_npv, "vr", repeated="r"),
    "XNPV": Function(_xnpv, "vaa"),
    "POWER": Function(lambda at, base, exponent: power(base, exponent), "vv"),
}
