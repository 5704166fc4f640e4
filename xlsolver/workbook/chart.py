"""A native chart, as data."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from xlsolver.workbook.address import Area

UNSEEN = "FFFFFF"
"""The colour of an area that is only there for others to stand on."""


class Series(NamedTuple):
    name: str
    x: Area
    """Cells of the chart's own page, as are those of `y`."""
    y: Area
    mark: Literal["bar", "area", "line", "dashed", "points", "line and points"] = "line"
    colour: str | None = None
    """As six hexadecimal digits. By default, the next of the usual ones."""


class Chart(NamedTuple):
    """With `scatter`, x is a number and marks are lines or points. Otherwise x is a category, shared by all series."""

    title: str
    series: Sequence[Series]
    x_title: str = ""
    y_title: str = ""
    scatter: bool = False
    stacked: bool = False
    """Bars or areas stand on each other."""
    x_format: str = "General"
    y_format: str = "General"
    x_limits: tuple[float, float] | None = None
    y_limits: tuple[float, float] | None = None
    width: float = 520
    """In points, as is `height`."""
    height: float = 270
    columns: int = 0
    """If given, it is as wide as so many columns turn out to be, in place of `width`."""
