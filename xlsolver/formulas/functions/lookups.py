"""Lookups. They read the column that they search and the cell that they find, and nothing else."""

from collections.abc import Hashable
from functools import cached_property, partial

from xlsolver.expressions.linear import Linear
from xlsolver.formulas.context import Context, Run
from xlsolver.formulas.functions import variable_keys
from xlsolver.formulas.functions.criteria import match_key, wildcard
from xlsolver.formulas.functions.spec import Function
from xlsolver.formulas.operators import order, rank
from xlsolver.formulas.values import (
    BAD_REFERENCE,
    Areas,
    Blocked,
    FormulaFailed,
    Scalar,
    Truth,
    Value,
    flat,
    float_of,
    shape_of,
    sound,
    truth_of,
    untraceable,
    whole_of,
)
from xlsolver.workbook.address import Area
from xlsolver.workbook.values import BAD_VALUE, NOT_AVAILABLE, CellError


class _Keys:
    """A row or a column to search."""

    def __init__(self, values: list[Scalar]) -> None:
        self.values = values
        self.has_variables = not {Linear, Truth}.isdisjoint(map(type, values))

    def vary_for(self, wanted: Scalar) -> bool:
        """Whether the match depends on a variable."""
        return isinstance(wanted, Linear | Truth) or (self.has_variables and not isinstance(wanted, str))

    @cached_property
    def _first_places(self) -> dict[Hashable, int]:
        return {match_key(value): place for place, value in reversed(list(enumerate(self.values))) if value is not None}

    @cached_property
    def _places_by_rank(self) -> tuple[list[int], ...]:
        places: tuple[list[int], ...] = [], [], []
        for place, value in enumerate(self.values):
            if value is not None and not isinstance(value, CellError):
                places[rank(value)].append(place)
        return places

    def exact(self, wanted: Scalar, wildcards: bool = True) -> int | None:
        if wildcards and isinstance(wanted, str) and (test := wildcard(wanted)):
            found = (place for place, value in enumerate(self.values) if isinstance(value, str) and test(value))
            return next(found, None)
        if wanted is None and match_key(0.0) in self._first_places:
            raise Blocked("looks for a blank cell among keys that include 0, and only Excel knows if they match")
        return self._first_places.get(match_key(wanted))

    def by_halving(self, wanted: Scalar, direction: int = 1) -> int | None:
        """The last value not beyond the wanted one, if the values are in order. Other types do not count."""
        # A blank ranks and compares as the number 0.
        places = self._places_by_rank[rank(wanted)]
        low, high = 0, len(places) - 1
        while low <= high:
            middle = (low + high) // 2
            side = direction * order(self.values[places[middle]], wanted)
            if side == 0:
                while direction > 0 and middle < high and order(self.values[places[middle + 1]], wanted) == 0:
                    middle += 1
                return places[middle]
            low, high = (middle + 1, high) if side < 0 else (low, middle - 1)
        return places[high] if high >= 0 else None

    def nearest(self, wanted: Scalar, side: int) -> int | None:
        """The closest value on that side of the wanted one, in any order."""
        best = None
        for place in self._places_by_rank[rank(wanted)]:
            value = self.values[place]
            if side * order(value, wanted) >= 0 and (best is None or side * order(value, self.values[best]) < 0):
                best = place
        return best


def _keys(at: Context, line: Value, wanted: Scalar) -> _Keys:
    sound(wanted)
    if isinstance(line, CellError):
        raise FormulaFailed(line)
    if min(shape_of(line)) > 1:
        raise FormulaFailed(NOT_AVAILABLE)
    if isinstance(line, Area):
        keys = at.remember(("keys", line), at.clipped(line).size, lambda: _Keys(flat(at.array(line))))
    else:
        keys = _Keys(flat(at.array(line)))
    return keys


def _found(place: int | None) -> int:
    if place is None:
        raise FormulaFailed(NOT_AVAILABLE)
    return place


def _slice(table: Value, row: int | None, column: int | None) -> Value:
    """A row, a column or a cell, counted from 0. None takes all."""
    height, width = shape_of(table)
    if isinstance(table, CellError):
        raise FormulaFailed(table)
    if (row or 0) >= height or (column or 0) >= width:
        raise FormulaFailed(BAD_REFERENCE)
    if isinstance(table, Area):
        return table.cell(row or 0, column or 0).area(height if row is None else 1, width if column is None else 1)
    if not isinstance(table, list):
        return table
    rows = table if row is None else [table[row]]
    return rows if column is None else [[values[column]] for values in rows]


def _line(table: Value, place: int, is_row: bool) -> Value:
    return _slice(table, place, None) if is_row else _slice(table, None, place)


def _index(at: Context, table: Value, row: Scalar, *rest: Scalar) -> Value:
    if Linear in map(type, (row, *rest)) and len(rest) < 2:
        return variable_keys.indexed(at.array(table), row, *rest)
    down, across, member = whole_of(row), whole_of(rest[0]) if rest else 0, whole_of(rest[1]) if rest[1:] else 1
    tables = table.members if isinstance(table, Areas) else (table,)
    if min(down, across, member - 1) < 0:
        return BAD_VALUE
    if member > len(tables):
        return BAD_REFERENCE
    table = tables[member - 1]
    height, width = shape_of(table)
    if not rest and height == 1:
        down, across = 0, down
    elif not rest and width > 1 and down and isinstance(table, Area):
        return BAD_REFERENCE
    return _slice(table, down - 1 if down else None, across - 1 if across else None)


def _match(at: Context, wanted: Scalar, line: Value, kind: Scalar = 1.0) -> Value:
    keys, direction = _keys(at, line, wanted), float_of(kind)
    if keys.vary_for(wanted):
        return variable_keys.found(wanted, keys.values, direction)
    return _found(keys.by_halving(wanted, 1 if direction > 0 else -1) if direction else keys.exact(wanted)) + 1.0


def _table_lookup(
    is_across: bool, at: Context, wanted: Scalar, table: Value, number: Scalar, in_order: Scalar = True
) -> Value:
    keys = _keys(at, _line(table, 0, is_across), wanted)
    if keys.vary_for(wanted) and whole_of(number) >= 1:
        results = flat(at.array(_line(table, whole_of(number) - 1, is_across)))
        return variable_keys.found(wanted, keys.values, float(truth_of(in_order)), results)
    place = _found(keys.by_halving(wanted) if truth_of(in_order) else keys.exact(wanted))
    if whole_of(number) < 1:
        return BAD_VALUE
    return at.first(_line(_line(table, whole_of(number) - 1, is_across), place, not is_across))


def _lookup(at: Context, wanted: Scalar, table: Value, results: Value = None) -> Value:
    height, width = shape_of(table)
    is_across = width > height
    keys = _keys(at, _line(table, 0, is_across), wanted)
    if results is None:
        results = _line(table, min(height, width) - 1, is_across)
    results = _lengthened(table, results)
    if keys.vary_for(wanted):
        return variable_keys.found(wanted, keys.values, 1.0, flat(at.array(results)))
    return at.first(_line(results, _found(keys.by_halving(wanted)), shape_of(results)[0] > 1))


def _lengthened(table: Value, results: Value) -> Value:
    """LOOKUP reads past the end of a range of results that is too short."""
    if not isinstance(results, Area):
        return results
    length = max(*shape_of(table), *shape_of(results))
    return results.cell(0, 0).area(*((length, 1) if results.height > 1 else (1, length)))


def _results_read(at: Context, wanted: Run, table: Run, results: Run | None = None) -> Value:
    return None if results is None else _lengthened(table(at), results(at))


def _search(at: Context, wanted: Scalar, line: Value, mode: Scalar, direction: Scalar) -> int | None:
    keys, kind, is_backwards = _keys(at, line, wanted), whole_of(mode), whole_of(direction) == -1
    if kind not in (-1, 0, 1, 2):
        raise FormulaFailed(BAD_VALUE)
    if keys.vary_for(wanted):
        raise untraceable("searches by the value of a variable")
    if is_backwards:
        keys = _Keys(keys.values[::-1])
    if wanted is None:
        place = keys.values.index(None) if None in keys.values else None
    else:
        place = keys.exact(wanted, wildcards=kind == 2)
    if place is None and abs(kind) == 1:
        place = keys.nearest(wanted, kind)
    return len(keys.values) - 1 - place if is_backwards and place is not None else place


def _xmatch(at: Context, wanted: Scalar, line: Value, mode: Scalar = None, direction: Scalar = None) -> Value:
    return _found(_search(at, wanted, line, mode, direction)) + 1.0


def _xlookup(
    at: Context,
    wanted: Scalar,
    line: Value,
    results: Value,
    otherwise: Value = None,
    mode: Scalar = None,
    direction: Scalar = None,
) -> Value:
    is_down = shape_of(line)[1] == 1 and shape_of(line)[0] == shape_of(results)[0]
    if not is_down and shape_of(line) != (1, shape_of(results)[1]):
        return next((value for value in (line, results) if isinstance(value, CellError)), BAD_VALUE)
    place = _search(at, wanted, line, mode, direction)
    return otherwise if place is None and otherwise is not None else _line(results, _found(place), is_down)


FUNCTIONS = {
    "INDEX": Function(_index, "av", "vv"),
    "MATCH": Function(_match, "va", "v"),
    "VLOOKUP": Function(partial(_table_lookup, False), "vav", "v"),
    "HLOOKUP": Function(partial(_table_lookup, True), "vav", "v"),
    "LOOKUP": Function(_lookup, "va", "a", also_reads=_results_read),
    "XMATCH": Function(_xmatch, "va", "vv"),
    "XLOOKUP": Function(_xlookup, "vaa", "rvv"),
}
