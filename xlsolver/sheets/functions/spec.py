"""What describes a cell function: enough to write its VBA wrapper and its help, and to call it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlsolver.cells.values import Grid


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
    """Takes a Block for each argument, or None for one left out. A ModelError becomes #VALUE!."""
