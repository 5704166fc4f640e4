"""What solving a nonlinear model finds out."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from xlsolver.matrix import Floats
from xlsolver.program import Status


class Kind(StrEnum):
    PIECEWISE_LINEAR = "piecewise linear"
    QUADRATIC = "convex quadratic"
    CONVEX = "convex"
    RATIO = "ratio"
    SMOOTH = "smooth"
    KINKED = "kinked"
    JUMPING = "discontinuous"


class Tally(NamedTuple):
    starts: int = 0
    agreed: int = 0
    """How many of them ended as well as the plan."""


class Miss(NamedTuple):
    """The plan that came nearest to meeting the rows."""

    x: Floats
    amounts: Floats
    """For each row: 0 if it is met."""


class Verdict(NamedTuple):
    status: Status
    kind: Kind
    engine: str
    message: str
    x: Floats | None = None
    sides: Floats | None = None
    """As the workbook's own formulas give them at the plan: the objective, the left sides, then the right sides."""
    slopes: Floats | None = None
    """Of the objective, by each variable."""
    multipliers: Floats | None = None
    """The change in the objective for each unit that a right side rises."""
    reduced: Floats | None = None
    is_balanced: bool = False
    """Whether the Karush-Kuhn-Tucker conditions hold."""
    tally: Tally | None = None
    """None where there was no search."""
    gap: float | None = None
    conflict: Sequence[int] = ()
    """Rows that cannot all be met within the bounds."""
    miss: Miss | None = None
    interrupted: bool = False
