"""What describes a cell function: enough to write its VBA wrapper and its help, and to call it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlsolver.workbook.values import NOT_AVAILABLE, Grid

TIME_LIMIT = 20.0
"""Seconds that one formula may solve for. Excel can do nothing else meanwhile."""


class Argument(NamedTuple):
    name: str
    help: str
    optional: bool = False


class CellFunction(NamedTuple):
    name: str
    help: str
    """At most 255 characters, as is each argument's: Excel's limit."""
    arguments: Sequence[Argument]
    call: Callable[..., Grid]
    """Takes a Block for each argument, or None for one left out. A ModelError becomes #VALUE!, and NoAnswer #N/A."""
    explains: bool = False
    """A failure shows as its reason in words, not as an error value."""


class NoAnswer(Exception):
    """The input is sound, but has no optimum. The message says why, and `shown` is what the cells get."""

    def __init__(self, reason: str, shown: Grid | None = None) -> None:
        super().__init__(reason)
        self.shown: Grid = shown or [[NOT_AVAILABLE]]
