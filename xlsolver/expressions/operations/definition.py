"""What is known of an operation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from xlsolver.engine.conic import ConeKind
from xlsolver.expressions.linear import Number

Values = Any
"""A float, or an array of them: an operation is applied to many nodes and trial plans at once."""


class Texture(IntEnum):
    SMOOTH = 0
    KINKED = 1
    JUMPING = 2


class Span(NamedTuple):
    """All the values that a number can take lie in it."""

    low: float = -math.inf
    high: float = math.inf


class Cone(NamedTuple):
    kind: ConeKind
    members: Sequence[Number]
    exponent: float = 0.0


class Curvature(NamedTuple):
    is_convex: bool
    """Or else concave."""
    cone: Cone
    """It holds just where the result is on or above a convex function, or on or below a concave one."""


@dataclass(frozen=True, eq=False)
class Operation:
    does: str
    """It completes a sentence about a cell, as in "multiplies one variable by another"."""
    value: Callable[..., Values]
    """Of the arguments. Anything but a finite number stands for one of Excel's errors."""
    slopes: Callable[..., Sequence[Values]]
    """Takes the result and the arguments, and gives the derivative by each argument."""
    span: Callable[..., Span] = lambda *spans: Span()
    """Of the result, from those of the arguments."""
    curvature: Callable[[Number, Number, Span, float], Curvature | None] | None = None
    """Takes the result, the one argument, its span, and a value that it is likely to be near."""
    texture: Texture = Texture.SMOOTH
    can_fail: bool = True
    seconds: float = 0.0
    """Where the slopes come from differences, roughly how long one value takes. 0 where they are exact."""
    table: tuple[float, ...] = ()
    """For a lookup among constants, those."""


SUM = Operation("adds", lambda total: total, lambda result, total: (1.0,), lambda span: span, can_fail=False)
