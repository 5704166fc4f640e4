"""How to get the flow out of a table: what is found unaided, or what the user points at."""

from dataclasses import dataclass

from xlsolver.planners.cash.forecasts import words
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

    @property
    def starts_from_nothing(self) -> bool:
        """Its first closing balance is the first flow alone."""
        if self.opening is not None or self.closing is None or not self.flow:
            return False
        spread = self.structure.spread
        return bool(abs(spread.total({self.closing: 1})[0] - spread.total(self.flow)[0]) < 0.005)

    @property
    def is_running_total(self) -> bool:
        """Its closing line is the flow to date, without the opening cash."""
        return self.starts_from_nothing and words.CUMULATIVE.within(self.structure.spread.label(self.closing or 0))
