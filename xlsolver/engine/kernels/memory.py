"""The data types of kernels, as they behave when interpreted. `compiling.native` has their compiled form.

A group of kernels keeps all its state in Structs and allocates nothing while it runs. Compiled, it is
then as plain as C: no reference counts, no index wrap-around, and one pointer passed in a call.
"""

import math
from typing import Annotated, get_type_hints

import numpy as np
from numpy.typing import NDArray

# Compiled, these are bare pointers: they can be indexed, but have no length and no slices.
Reals = Annotated[NDArray[np.float64], "pointer"]
Ints = Annotated[NDArray[np.int32], "pointer"]
Longs = Annotated[NDArray[np.int64], "pointer"]
Codes = Annotated[NDArray[np.int8], "pointer"]

# Arrays start at multiples of this many bytes. Eight numbers that straddle two lines take twice as long to load.
CACHE_LINE = 64


class Struct:
    """A mutable record of numbers, which start at zero, pointers and nested Structs."""

    def __init__(self) -> None:
        for name, kind in fields(type(self)).items():
            if isinstance(kind, type):
                setattr(self, name, kind())


class Workspace(Struct):
    """The outermost Struct. Compiled, it heads one block of memory, from which all its arrays are cut."""

    bytes_used: int
    bytes_zeroed: int
    """If this is set to `bytes_used` on the way, the arrays cut after that start with any content, and cost nothing."""


_FIELD_BYTES = 8
_FIELDS: dict[type, dict[str, object]] = {}
_BYTES: dict[type, int] = {}


def fields(struct: type) -> dict[str, object]:
    if struct not in _FIELDS:
        _FIELDS[struct] = get_type_hints(struct, include_extras=True)
    return _FIELDS[struct]


def bytes_of(kind: object) -> int:
    """Compiled, a nested Struct lies within its owner, and any other field takes one word."""
    if not (isinstance(kind, type) and issubclass(kind, Struct)):
        return _FIELD_BYTES
    if kind not in _BYTES:
        _BYTES[kind] = sum(map(bytes_of, fields(kind).values()))
    return _BYTES[kind]


def reals(workspace: Workspace, count: int) -> Reals:
    return np.zeros(count, np.float64)


def ints(workspace: Workspace, count: int) -> Ints:
    return np.zeros(count, np.int32)


def longs(workspace: Workspace, count: int) -> Longs:
    return np.zeros(count, np.int64)


def codes(workspace: Workspace, count: int) -> Codes:
    return np.zeros(count, np.int8)


def after(values: Reals, skipped: int) -> Reals:
    return values[skipped:]


def lowest_bit(word: int) -> int:
    return (int(word) & -int(word)).bit_length() - 1


def highest_bit(word: int) -> int:
    return int(word).bit_length() - 1


def power_of_two_below(positive: float) -> float:
    return math.ldexp(0.5, math.frexp(positive)[1])
