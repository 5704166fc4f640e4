"""How to get the flow out of a table: what is found unaided, or what the user points at."""

from dataclasses import dataclass

from xlsolver.planners.cash.forecasts.spread import Terms
from xlsolver.planners.cash.forecasts.structure import Structure
from xlsolver.workbook.address import Cell


@dataclass
class Recipe:
    structure: Structure
    flow: Terms
    opening: int | None = None
    """A line with the balance at the start of each period. `closing` likewise."""
    closing: int | None = None
    opening_cell: Cell | None = None
