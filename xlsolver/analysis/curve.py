"""The optimal objective as a piecewise-linear function of one moving input."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.program import Status

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Curve:
    """Straight between its points. It has none if no value in the range has an optimum."""

    values: Floats
    """The breakpoints and the ends, ascending. A curve with neither has the current value."""
    objective: Floats
    slopes: Floats
    """Before the first point, between each two, and after the last. NaN past an end."""
    below: Status | None
    """What the model is below the first point: None if the range stops there, OPTIMAL if the line runs on for ever."""
    above: Status | None

    @property
    def breakpoints(self) -> Floats:
        """The values at which the slope changes."""
        return self.values[np.abs(np.diff(self.slopes)) > 0]

    def at(self, value: float) -> float:
        """The objective at this value, or NaN off the curve."""
        if not len(self.values):
            return math.nan
        # From the nearest point: a far one may be so large that its rounding would swamp the answer.
        nearest = int(np.abs(self.values - value).argmin())
        step = value - float(self.values[nearest])
        return float(self.objective[nearest] + (step and step * self.slopes[nearest + (step > 0)]))

    def table(self) -> pd.DataFrame:
        import pandas as pd

        slopes = {"Slope Below": self.slopes[:-1], "Slope Above": self.slopes[1:]}
        return pd.DataFrame({"Value": self.values, "Objective": self.objective} | slopes)
