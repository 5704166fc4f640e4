"""Lookups in which the key, the keys or the position depend on a variable."""

from collections.abc import Sequence
from itertools import pairwise

from xlsolver.expressions.linear import Linear, Number, weighted_sum
from xlsolver.expressions.operations.pieces import FLOOR
from xlsolver.formulas.operators import add, multiply
from xlsolver.formulas.tracing import applied, chosen_number, compared, entry, least
from xlsolver.formulas.values import Array, Scalar, Truth, flat, number_of, untraceable

_MOST_ENTRIES, _MOST_CONSTANTS = 5000, 100_000


def found(wanted: Scalar, keys: Sequence[Scalar], direction: float, results: Sequence[Scalar] | None = None) -> Linear:
    """The result at the key that matches, or its position. `direction` is as MATCH takes it."""
    numbers = {place: key for place, key in enumerate(keys) if isinstance(key, float | Linear)}
    if not isinstance(wanted, float | Linear) or not 0 < len(numbers) <= _MOST_ENTRIES or Truth in map(type, keys):
        raise untraceable("searches by the value of a variable")
    tests = [compared(">=" if direction > 0 else "<=" if direction else "=", wanted, key) for key in numbers.values()]
    position: Number
    if not direction:
        position = least([chosen_number(test, place + 1.0, len(tests) + 1.0) for place, test in enumerate(tests)])
    elif _are_in_order(list(numbers.values()), direction):
        position = weighted_sum([1.0] * len(tests), [test.number for test in tests])
    else:
        raise untraceable("searches among values that may be out of order")
    if results is not None and len(results) < len(keys):
        raise untraceable("has fewer results than keys")
    return entry(position, [place + 1.0 if results is None else results[place] for place in numbers])


def _are_in_order(keys: Sequence[Number], direction: float) -> bool:
    plain = [direction * key for key in keys if isinstance(key, float)]
    return len(plain) == len(keys) and all(low < high for low, high in pairwise(plain))


def indexed(table: Array, row: Scalar, column: Scalar = None) -> Linear:
    down, across, width = number_of(row), number_of(column), len(table[0])
    if len(table) * width > (_MOST_ENTRIES if Linear in map(type, flat(table)) else _MOST_CONSTANTS):
        raise untraceable("looks up a value by a variable")
    if 1 in (len(table), width) and (column is None or (width == 1 and across in (0, 1))):
        return entry(down, flat(table))
    if not isinstance(down, Linear) and (1 <= down < len(table) + 1 or len(table) == 1):
        return entry(across, table[max(int(down), 1) - 1])
    if not isinstance(across, Linear) and 1 <= across < width + 1:
        return entry(down, [values[int(across) - 1] for values in table])
    if not (isinstance(down, Linear) and isinstance(across, Linear)):
        raise untraceable("takes a whole row or column by a variable")
    within_row = entry(across, [place + 1.0 for place in range(width)])
    return entry(add(multiply(add(applied(FLOOR, down), -1.0), float(width)), within_row), flat(table))
