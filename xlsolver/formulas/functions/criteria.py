"""SUMIF and its family. Ranges are indexed, so that a SUMIF on each day of ten years is not quadratic."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Sequence
from datetime import datetime
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from xlsolver.expressions.linear import Linear, Number
from xlsolver.formulas.context import Context, Run
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.functions.sums import Total, area_total, average, extreme, numbers_in, total_of
from xlsolver.formulas.operators import add, compare, rank
from xlsolver.formulas.tracing import all_hold, chosen, compared, greatest, least
from xlsolver.formulas.values import (
    DATE_OR_GROUPED,
    Blocked,
    FormulaFailed,
    Scalar,
    Truth,
    Value,
    area_of,
    flat,
    float_of,
    known,
    rounded,
    shape_of,
    untraceable,
)
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW, Area
from xlsolver.workbook.values import BAD_VALUE, EPOCH_1900, CellError, CellValue

_CRITERION = re.compile(r"(<>|<=|>=|[<>=]?)(.*)", re.DOTALL)
_NUMBER = re.compile(r" *([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?) *(%?) *")
_ERRORS = ("#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!")


@lru_cache(maxsize=256)
def wildcard(text: str) -> Callable[[str], bool] | None:
    """A test for the pattern, or None if the text has no *, ? or ~."""
    if not re.search(r"[*?~]", text):
        return None
    runs = [""]
    for sign in re.findall(r"(?s)~[*?~]|.", text):
        if sign == "*":
            runs.append("")
        else:
            runs[-1] += "." if sign == "?" else re.escape(sign[-1])
    # Atomic groups take each middle run at its first place, which is enough and cannot backtrack without end.
    middle = "".join(f"(?>.*?{run})" for run in runs[1:-1])
    pattern = re.compile(runs[0] + middle + (f".*{runs[-1]}" if runs[1:] else ""), re.IGNORECASE | re.DOTALL)
    return lambda candidate: pattern.fullmatch(candidate) is not None


def match_key(value: Scalar) -> Hashable:
    """Equal for values that an exact lookup takes for equal."""
    if isinstance(value, float):
        return value if value.is_integer() else rounded(value)
    return value.lower() if isinstance(value, str) else (value,)


def _as_number(value: Scalar) -> Scalar:
    if isinstance(value, str) and (number := _NUMBER.fullmatch(value)):
        return float(number[1]) / (100 if number[2] else 1)
    return value


class _Criterion(NamedTuple):
    sign: str
    """Empty where none was typed."""
    target: CellValue

    def accepts(self, value: Scalar) -> bool:
        if self.sign in ("", "=", "<>"):
            return self._equals(value) != (self.sign == "<>")
        is_comparable = value is not None and not isinstance(value, CellError) and rank(value) == rank(self.target)
        return is_comparable and not isinstance(self.target, CellError) and compare(self.sign, value, self.target)

    def _equals(self, value: Scalar) -> bool:
        if self.target == "":
            return value is None or (value == "" and not self.sign)
        if isinstance(self.target, str) and (test := wildcard(self.target)):
            return isinstance(value, str) and test(value)
        # Excel finds the text "5" equal to 5, and also unequal to it.
        return match_key(value if self.sign == "<>" else _as_number(value)) == match_key(self.target)


def _criterion(given: Scalar) -> _Criterion:
    value = known(given)
    if not isinstance(value, str) or not (parts := _CRITERION.fullmatch(value)):
        return _Criterion("", 0.0 if value is None else value)
    sign, text = parts.groups()
    if text.upper() in ("TRUE", "FALSE", *_ERRORS):
        return _Criterion(sign, CellError(text.upper()) if text[0] == "#" else text.upper() == "TRUE")
    return _Criterion(sign, known(_as_number(text)))


class _Column:
    """The values of a criteria range, row by row."""

    def __init__(self, values: list[Scalar]) -> None:
        self.values = values
        self.has_variables = not {Linear, Truth}.isdisjoint(map(type, values))
        self.numbers = [place for place, value in enumerate(values) if isinstance(value, float)]

    @cached_property
    def _places(self) -> dict[Hashable, list[int]]:
        places: dict[Hashable, list[int]] = {}
        for place, value in enumerate(self.values):
            places.setdefault(match_key(_as_number(value)), []).append(place)
        return places

    @cached_property
    def _ascending(self) -> list[float] | None:
        """The numbers, if they stand together and in order, as dates do."""
        numbers = [rounded(value) for value in self.values if isinstance(value, float)]
        stand_together = numbers and self.numbers[-1] - self.numbers[0] < len(numbers)
        return numbers if stand_together and all(low <= high for low, high in pairwise(numbers)) else None

    def settle(self, at: Context, criterion: _Criterion) -> _Criterion:
        """Reads a date in the criterion, and refuses what cannot be decided."""
        target = criterion.target
        if isinstance(target, str) and self.numbers and DATE_OR_GROUPED.fullmatch(target):
            if not re.fullmatch(r"(19[1-9]|[2-9]\d\d)\d-\d\d-\d\d", target) or at.source.counts_from_1904:
                raise Blocked(f'has the criterion "{target}", whose meaning depends on regional settings')
            try:
                target = float((datetime.fromisoformat(target) - EPOCH_1900).days)
            except ValueError:
                return criterion
        if self.has_variables and isinstance(target, float | bool):
            raise untraceable("tests the value of a variable")
        return criterion._replace(target=target)

    def find(self, criterion: _Criterion) -> Sequence[int] | None:
        """The places that meet the criterion, where an index can tell."""
        sign, target = criterion
        if sign in ("", "="):
            is_plain = not isinstance(target, str) or (target and not wildcard(target))
            return self._places.get(match_key(target), []) if is_plain else None
        if sign == "<>" or not isinstance(target, float) or self._ascending is None:
            return None
        first = self.numbers[0]
        edge = first + (bisect_right if sign in ("<=", ">") else bisect_left)(self._ascending, rounded(target))
        return range(first, edge) if sign[0] == "<" else range(edge, first + len(self.numbers))


def _matches(at: Context, pairs: Sequence[Value]) -> Sequence[int]:
    """The places that meet every criterion. `pairs` has a range, its criterion, the next range, and so on."""
    areas = [area_of(area) for area in pairs[::2]]
    if len(set(map(shape_of, areas))) > 1:
        raise FormulaFailed(BAD_VALUE)
    shape = shape_of(at.clipped(areas[0]))
    span, shortest, tests = range(shape[0] * shape[1]), None, []
    for area, given in zip(areas, pairs[1::2], strict=True):
        column = _column(at, area.cell(0, 0).area(*shape))
        criterion = column.settle(at, _criterion(at.first(given)))
        found = column.find(criterion)
        if isinstance(found, range):
            span = range(max(span.start, found.start), min(span.stop, found.stop))
            continue
        if found is not None and (shortest is None or len(found) < len(shortest)):
            shortest = found
        if found is None or len(areas) > 1:
            tests.append((column.values, criterion))
    places: Sequence[int] = span if shortest is None else [place for place in shortest if place in span]
    for values, criterion in tests:
        places = [place for place in places if criterion.accepts(values[place])]
    return places


def _column(at: Context, area: Area) -> _Column:
    return at.remember(("criteria", area), area.size, lambda: _Column(flat(at.array(area))))


def places_in_order(at: Context, area: Area, sign: str, limit: float) -> range | None:
    """The places that pass a comparison, if the area holds nothing but ascending numbers."""
    column = _column(at, area)
    if len(column.numbers) < len(column.values):
        return None
    first, last = (column.find(_Criterion(each, limit)) for each in ((">=", "<=") if sign == "=" else (sign, sign)))
    return range(first.start, last.stop) if isinstance(first, range) and isinstance(last, range) else None


def _chosen(at: Context, amounts: Value, pairs: Sequence[Value]) -> Area | list[Scalar]:
    """Reads only the cells that are chosen."""
    area, tested = area_of(amounts), area_of(pairs[0])
    if shape_of(area) != shape_of(tested):
        raise FormulaFailed(BAD_VALUE)
    places, width = _matches(at, pairs), at.clipped(tested).width
    if isinstance(places, range) and places and 1 in (width, area.height):
        return area.cell(*divmod(places[0], width)).area(*((len(places), 1) if width == 1 else (1, len(places))))
    keys = [(area.sheet, area.top + place // width, area.left + place % width) for place in places]
    values = at.cells(keys)
    for key, value in zip(keys, values, strict=True):
        if isinstance(value, str):
            at.summed_text[Area(*key, *key[1:])] = None
    return values


def _total_ifs(at: Context, amounts: Value, *pairs: Value) -> Total:
    found = _chosen(at, amounts, pairs)
    return area_total(at, found) if isinstance(found, Area) else total_of(found)


def _sum_ifs(at: Context, amounts: Value, *pairs: Value) -> Value:
    if shape_of(amounts) != shape_of(pairs[0]) or (tests := _varying_tests(at, pairs)) is None:
        return _total_ifs(at, amounts, *pairs).sum
    values = flat(at.array(amounts))
    return total_of([_if_met(test, values[place]) for place, test in tests.items()]).sum


def _if_met(tests: list[Truth], value: Scalar) -> Scalar:
    return chosen(all_hold(tests), value, 0.0) if tests and not isinstance(value, str | bool | Truth) else value


def _varying_tests(at: Context, pairs: Sequence[Value]) -> dict[int, list[Truth]] | None:
    """Where variables are tested against numbers: the places that may pass, each with its open tests."""
    if not at.graph.first or len(set(map(shape_of, pairs[::2]))) > 1:
        return None
    columns = [_column(at, at.clipped(area_of(area))) for area in pairs[::2]]
    givens = [at.first(given) for given in pairs[1::2]]
    if not any(column.has_variables for column in columns) or Linear in map(type, givens):
        return None
    criteria = list(zip(columns, map(_criterion, givens), strict=True))
    varies = [column.has_variables and isinstance(criterion.target, float) for column, criterion in criteria]
    if not any(varies):
        return None
    tests: dict[int, list[Truth]] = {place: [] for place in range(len(columns[0].values))}
    for (column, given), is_open in zip(criteria, varies, strict=True):
        criterion = given if is_open else column.settle(at, given)
        for place in list(tests):
            if isinstance(value := column.values[place], Linear) and is_open:
                tests[place].append(compared(criterion.sign or "=", value, float_of(criterion.target)))
            elif not criterion.accepts(value):
                del tests[place]
    return tests


def _resized(tested: Value, amounts: Value) -> Area:
    """SUMIF takes only the first cell from its last argument, and the shape from its first."""
    area = area_of(tested if amounts is None else amounts).cell(0, 0).area(*shape_of(area_of(tested)))
    return area._replace(bottom=min(area.bottom, LAST_ROW), right=min(area.right, LAST_COLUMN))


def _as_ifs(tested: Value, criterion: Scalar, amounts: Value = None) -> tuple[Value, ...]:
    area = _resized(tested, amounts)
    return area, _resized(area, tested), criterion


def _amounts_read(at: Context, tested: Run, criterion: Run, amounts: Run | None = None) -> Value:
    try:
        return None if amounts is None else _resized(tested(at), amounts(at))
    except FormulaFailed:
        return None


def _count_ifs(at: Context, *pairs: Value) -> Value:
    tests, area = _varying_tests(at, pairs), area_of(pairs[0])
    count = (
        float(len(_matches(at, pairs)))
        if tests is None
        else total_of([_if_met(each, 1.0) for each in tests.values()]).sum
    )
    counts_blanks = all(_criterion(at.first(given)).accepts(None) for given in pairs[1::2])
    return add(count, float(counts_blanks * (area.size - at.clipped(area).size)))


def _extreme_ifs(pick: Callable[[Sequence[Number]], Number], at: Context, amounts: Value, *pairs: Value) -> Value:
    found = _chosen(at, amounts, pairs)
    return extreme(pick, numbers_in(at, [found if isinstance(found, Area) else [found]]))


FUNCTIONS = {
    "SUMIF": Function(lambda at, *given: _sum_ifs(at, *_as_ifs(*given)), "rv", "r", also_reads=_amounts_read),
    "AVERAGEIF": Function(
        lambda at, *given: average(_total_ifs(at, *_as_ifs(*given))), "rv", "r", also_reads=_amounts_read
    ),
    "SUMIFS": Function(_sum_ifs, "rrv", repeated="rv"),
    "AVERAGEIFS": Function(lambda *given: average(_total_ifs(*given)), "rrv", repeated="rv"),
    "MINIFS": Function(partial(_extreme_ifs, least), "rrv", repeated="rv"),
    "MAXIFS": Function(partial(_extreme_ifs, greatest), "rrv", repeated="rv"),
    "COUNTIF": Function(_count_ifs, "rv"),
    "COUNTIFS": Function(_count_ifs, "rv", repeated="rv"),
    "COUNTBLANK": Function(lambda at, area: _count_ifs(at, area, ""), "r"),
}
