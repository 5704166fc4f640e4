"""Follows variables through one of IronCalc's functions: by its definition if we have one, and else by differences."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

from xlsolver.expressions.linear import Linear, Number
from xlsolver.expressions.operations.definition import Texture
from xlsolver.expressions.operations.implicit import by_differences
from xlsolver.formulas.functions import distributions, elementary, financial, statistics
from xlsolver.formulas.tracing import node
from xlsolver.formulas.values import Array, Blocked, Cause, Scalar, Value, flat, untraceable
from xlsolver.workbook.values import CellError

Arguments = Sequence[Scalar | Array]

DEFINITIONS = elementary.DEFINITIONS | statistics.DEFINITIONS | financial.DEFINITIONS | distributions.DEFINITIONS
SELF_SUFFICIENT = {*statistics.DEFINITIONS, "LOG", "LOG10"}
"""Those that leave no doubt of what Excel gives, and so serve for plain numbers too where IronCalc is lacking."""

_STEPPED = ("COUP", "RANK", "MODE", "WORKDAY", "NETWORK", "FACT", "COMBIN", "EVEN", "ODD", "FLOOR", "CEILING", "ROUND")
_SECONDS_A_CALL, _SECONDS_A_VALUE = 3e-4, 5e-6


def defined(name: str, arguments: Arguments) -> Number | None:
    """None if there is no definition, or it does not cover these arguments."""
    if name in DEFINITIONS:
        try:
            # A wrong count of arguments is left for IronCalc to refuse.
            with suppress(TypeError):
                return DEFINITIONS[name](*arguments)
        except Blocked as blocked:
            if blocked.cause is not Cause.UNTRACEABLE:
                raise
    return None


def differenced(name: str, arguments: Arguments, call: Callable[[Arguments], Value]) -> Linear:
    """`call` calculates the function on plain values, and raises Blocked if it is one that cannot be calculated."""
    values = [value for each in arguments for value in (flat(each) if isinstance(each, list) else [each])]
    varying = [value for value in values if isinstance(value, Linear)]

    def at(numbers: tuple[float, ...]) -> Value:
        given = iter(numbers)

        def plain(value: Scalar) -> Scalar:
            return next(given) if isinstance(value, Linear) else value

        return call([[list(map(plain, row)) for row in it] if isinstance(it, list) else plain(it) for it in arguments])

    @lru_cache(maxsize=4)
    def calculate(numbers: tuple[float, ...]) -> float:
        found = at(numbers) if all(map(math.isfinite, numbers)) else None
        return found if isinstance(found, float) else math.nan

    if not isinstance(at(tuple(1 / (place + 2) for place in range(len(varying)))), float | CellError):
        raise untraceable("makes something other than one number of a variable")
    texture = Texture.JUMPING if name.startswith(_STEPPED) else Texture.SMOOTH
    seconds = _SECONDS_A_CALL + _SECONDS_A_VALUE * len(values)
    return node(by_differences(f"passes a variable to {name}", calculate, texture, seconds), *varying)
