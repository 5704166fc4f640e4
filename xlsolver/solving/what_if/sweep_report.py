"""The Sweep sheet: the objective as one input moves, as a chart and a table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlsolver.analysis.curve import Curve
from xlsolver.matrix import Floats
from xlsolver.modelling.review import listed
from xlsolver.notes import Note
from xlsolver.program import Status
from xlsolver.workbook import style
from xlsolver.workbook.address import Area
from xlsolver.workbook.chart import Chart, Series
from xlsolver.workbook.number_formats import spell
from xlsolver.workbook.page import Page

SWEEP = "Sweep"

_BEYOND = {Status.INFEASIBLE: "no plan", Status.UNBOUNDED: "unbounded"}
# How far the chart follows a line that runs on for ever, as a share of the span of the breakpoints.
_MARGIN = 0.25


class SweepPoint(NamedTuple):
    value: float
    status: Status
    objective: float
    slope: float = math.nan
    """From here to the next point. Known on an exact curve only."""
    note: str = ""


@dataclass
class Sweep:
    sheet: str
    name: str
    meaning: str
    """What was moved, as in "the right-hand side of Hops (Model!E17)"."""
    current: float
    points: Sequence[SweepPoint]
    curve: Curve | None = None
    """None where the model was solved on a grid."""

    @property
    def has_optimum(self) -> bool:
        return any(point.status.has_answer for point in self.points)

    def summary(self) -> list[str]:
        lines = [f"Moved: {self.meaning}. It is now {'blank' if math.isnan(self.current) else spell(self.current)}."]
        if (curve := self.curve) is None:
            count = f"The model was solved at {len(self.points):,} values; between them the objective is not known."
            if local := sum(point.status is Status.LOCAL for point in self.points):
                count += f" At {local:,} of them the plan is local: a better one may exist."
            return lines + [count] + ["None of them has a best plan."] * (not self.has_optimum)
        if not self.has_optimum:
            return [*lines, f"No value in this range has a best plan: the model is {curve.below}."]
        breaks = [spell(value) for value in curve.breakpoints.tolist()]
        lines.append(
            f"The curve is exact. Its slope changes at {listed(breaks, '; ')}."
            if breaks
            else "The objective follows one straight line."
        )
        for word, status, end in ("Below", curve.below, 0), ("Above", curve.above, -1):
            edge = f"{word} {spell(float(curve.values[end]))}"
            if status is Status.OPTIMAL:
                lines.append(f"{edge} the slope stays {spell(float(curve.slopes[end]))} without end.")
            elif status is not None:
                lines.append(
                    f"{edge} {'there is no plan' if status is Status.INFEASIBLE else 'the model is unbounded'}."
                )
        return lines

    def record(self) -> dict[str, Any]:
        curve = self.curve
        head = {"sheet": self.sheet or None, "input": self.name, "current": self.current, "exact": curve is not None}
        points = [
            {
                "value": it.value,
                "status": str(it.status),
                "objective": it.objective,
                "slope": it.slope,
                "message": it.note,
            }
            for it in self.points
        ]
        below, above = (None, None) if curve is None else (curve.below, curve.above)
        return head | {"breakpoints": curve and curve.breakpoints, "below": below, "above": above, "points": points}

    def page(self, notes: Sequence[Note]) -> Page:
        page = Page(SWEEP)
        page.title(f"Sweep of {self.name}: {self.sheet}".removesuffix(": "))
        page.notes(notes)
        for line in self.summary():
            page.paragraph(line, style.NOTE if self.has_optimum else style.WARNING)
        page.paragraph("For the other inputs as they were at the time. Sweep again after any change.")
        corner = page.reserve_chart() if self.has_optimum else None
        if not self.points:
            return page
        if self.curve is None:
            page.heading("Points")
            rows = [(point.value, point.objective, str(point.status), point.note) for point in self.points]
            x, y, *_ = page.table([self.name, "Objective", "Status", "Note"], rows)
        else:
            page.heading("Points", "Slope is the change in the objective for each unit more, as far as the next row.")
            slopes = [(point.value, point.objective, point.slope, point.note) for point in self.points]
            x, y, *_ = page.table([self.name, "Objective", "Slope", "Note"], slopes)
        if corner is not None:
            page.charts.append((corner, self._chart(x, y)))
        return page

    def _chart(self, x: Area, y: Area) -> Chart:
        series = [Series("Objective", x, y, "line and points")]
        values = np.array([point.value for point in self.points])
        objectives = np.array([point.objective for point in self.points])
        chart = Chart(f"The objective as {self.name} moves", series, self.name, "Objective", scatter=True)
        return chart._replace(x_format=axis_format(values), y_format=axis_format(objectives))


def axis_format(values: Floats) -> str:
    """Enough decimals to tell a chart's gridlines apart."""
    known = values[np.isfinite(values)]
    span = float(np.ptp(known)) or float(np.abs(known).max()) or 1.0
    decimals = min(max(math.ceil(-math.log10(span / 20)), 0), 12)
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def points_of(curve: Curve, current: float) -> list[SweepPoint]:
    """The curve's own, the current value, and one on each line that runs on for ever."""
    if not len(curve.values):
        return []
    notes = dict.fromkeys(curve.values.tolist(), "") | dict.fromkeys(curve.breakpoints.tolist(), "breakpoint")
    first, last = float(curve.values[0]), float(curve.values[-1])
    for word, status, value in ("below", curve.below, first), ("above", curve.above, last):
        if status in _BEYOND:
            notes[value] = ", ".join(filter(None, (notes[value], f"{_BEYOND[status]} {word} this")))
    now = next((value for value in notes if math.isclose(value, current, rel_tol=1e-12)), current)
    if math.isfinite(curve.at(now)):
        notes[now] = ", ".join(filter(None, ("now", notes.get(now))))
    low, high = min(notes), max(notes)
    margin = _MARGIN * ((high - low) or abs(high) or 1 / _MARGIN)
    for status, value in (curve.below, low - margin), (curve.above, high + margin):
        if status is Status.OPTIMAL:
            notes[value] = "and so on"
    slopes = curve.slopes[np.searchsorted(curve.values, sorted(notes), "right")].tolist()
    pairs = zip(sorted(notes), slopes, strict=True)
    return [SweepPoint(value, Status.OPTIMAL, curve.at(value), slope, notes[value]) for value, slope in pairs]
