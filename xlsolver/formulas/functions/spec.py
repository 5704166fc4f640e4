"""How a function takes its arguments."""

from collections.abc import Callable
from typing import NamedTuple

from xlsolver.expressions.linear import Number
from xlsolver.formulas.values import Value

Definition = Callable[..., Number | None]
"""One of IronCalc's functions, in operations that the graph has. It gives None for arguments that it does not cover."""

SINGLE = "v"
"""One value. Given an array, the function is applied to each of its values."""
ANY = "r"
"""A reference, an array or a value, as it comes."""
ARRAY = "a"
"""Likewise, but calculated as in an array formula."""
POSITION = "p"
"""A reference whose cells are not read."""
UNEVALUATED = "u"
"""The function gets whether it stands in an array formula, then all its arguments as functions to call."""


class Function(NamedTuple):
    call: Callable[..., Value]
    """Takes the context, then the arguments."""
    required: str
    """A letter from above for each argument."""
    optional: str = ""
    repeated: str = ""
    also_reads: Callable[..., Value] | None = None
    """Takes the context and the unevaluated arguments, and gives an area that is read though no argument spells it."""
    is_ours: bool = False

    def kinds_for(self, count: int) -> str | None:
        kinds = self.required + self.optional + self.repeated * count
        groups_are_whole = (count - len(self.required)) % (len(self.repeated) or 1) == 0
        return kinds[:count] if len(self.required) <= count <= len(kinds) and groups_are_whole else None
