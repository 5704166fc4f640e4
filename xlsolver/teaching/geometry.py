"""The picture of a model with two variables: its region, corners, level line and paths."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.program import AT_LEAST, AT_MOST
from xlsolver.teaching.barrier import follow_central_path
from xlsolver.teaching.exact import ONE, ZERO, ExactModel, Vector
from xlsolver.teaching.outline import Heading, OutlineTable, Paragraph, Part
from xlsolver.teaching.wording import symbols
from xlsolver.teaching.working import Working

Limits = tuple[Fraction, Fraction]

_EXTREME = Fraction(10**50)


class Side(NamedTuple):
    """The half of the plane where normal·point <= limit."""

    name: str
    normal: Vector
    limit: Fraction

    def room(self, point: Vector) -> Fraction:
        return self.limit - _dot(self.normal, point)


@dataclass(frozen=True)
class Picture:
    """Points are (x, y). Whatever runs on for ever is cut off at the limits."""

    x_limits: Limits
    y_limits: Limits
    region: list[Vector]
    """Its outline, anticlockwise. Empty if the model is infeasible."""
    corners: list[Vector]
    bounded: bool
    lines: list[tuple[str, list[Vector]]]
    """The name and the two ends of each constraint's line."""
    level: Fraction
    level_line: list[Vector]
    """Where the objective equals `level`: through the last point of the path."""
    simplex_path: list[Vector]
    central_path: list[tuple[float, float]]
    """Empty unless the optimal plans lie within some distance, since only then is there such a path."""


def picture(working: Working) -> Picture:
    """The picture of a model with two variables, with the path that these steps took."""
    model = working.form.model
    if len(model.cost) != 2:
        raise ModelError(f"The model has {len(model.cost)} variables. A picture needs exactly two.")
    sides = list(_sides(model))
    numbers = [*model.cost, *(number for side in sides for number in (*side.normal, side.limit))]
    if any(number and not 1 / _EXTREME < abs(number) < _EXTREME for number in numbers):
        raise ModelError("The model holds a number beyond 1E+50 or 1E-50, which no chart can draw. Change its units.")
    crossings = {point for pair in combinations(sides, 2) if (point := _crossing(*pair))}
    corners = [point for point in crossings if all(side.room(point) >= 0 for side in sides)]
    in_view = [*(corners or crossings), *working.path]
    x_limits, y_limits = (_limits([point[axis] for point in in_view]) for axis in (0, 1))
    (left, right), (bottom, top) = x_limits, y_limits
    frame: list[Vector] = [(left, bottom), (right, bottom), (right, top), (left, top)]
    region = _clipped(frame, sides)
    first = region.index(min(region)) if region else 0
    region = region[first:] + region[:first]
    rows = zip(model.constraints, model.rows, model.rhs, strict=True)
    lines = [(name, _line(frame, (row.get(0, ZERO), row.get(1, ZERO)), rhs)) for name, row, rhs in rows]
    last = working.path[-1]
    cost = tuple(model.sense * entry for entry in model.cost)
    escapes = _escapes(sides, cost) if region else []
    has_centre = region and all(_dot(cost, direction) > 0 for direction in escapes)
    return Picture(
        x_limits,
        y_limits,
        region,
        [point for point in region if point in corners],
        not escapes,
        [(name, ends) for name, ends in lines if ends],
        model.objective(last),
        _line(frame, model.cost, _dot(model.cost, last)) if region else [],
        working.path,
        [(x, y) for x, y in _central_path(region, sides, cost) if left <= x <= right and bottom <= y <= top]
        if has_centre
        else [],
    )


def _area(edges: tuple[Vector, Vector]) -> Fraction:
    (a, b), (c, d) = edges
    return abs(a * d - b * c)


def _dot(a: Vector, b: Vector) -> Fraction:
    return a[0] * b[0] + a[1] * b[1]


def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1]


def _sides(model: ExactModel) -> Iterator[Side]:
    for name, row, relation, rhs in zip(model.constraints, model.rows, model.relations, model.rhs, strict=True):
        a, b = row.get(0, ZERO), row.get(1, ZERO)
        if relation != AT_LEAST:
            yield Side(name, (a, b), rhs)
        if relation != AT_MOST:
            yield Side(name, (-a, -b), -rhs)
    axes = ((ONE, ZERO), (ZERO, ONE))
    for name, (a, b), lower, upper in zip(symbols(model.variables), axes, model.lower, model.upper, strict=True):
        if lower is not None:
            yield Side(f"{name} >= {lower}", (-a, -b), -lower)
        if upper is not None:
            yield Side(f"{name} <= {upper}", (a, b), upper)


def _crossing(first: Side, second: Side) -> Vector | None:
    (a, b), (c, d) = first.normal, second.normal
    if not (determinant := a * d - b * c):
        return None
    return (first.limit * d - b * second.limit) / determinant, (a * second.limit - first.limit * c) / determinant


def _limits(values: Sequence[Fraction]) -> Limits:
    """Round limits with a margin, except that an axis may start at 0."""
    low, high = min(values), max(values)
    span = (high - low) or abs(high) or Fraction(4)
    unit = Fraction(10) ** math.floor(math.log10(span.numerator) - math.log10(span.denominator) - 0.3)
    start = ZERO if 0 <= low <= span else math.floor((low - span / 8) / unit) * unit
    return start, math.ceil((high + span / 6) / unit) * unit


def _clipped(outline: list[Vector], sides: Sequence[Side]) -> list[Vector]:
    """The part of a convex outline within all sides (Sutherland and Hodgman). It may be a segment or a point."""
    for side in sides:
        kept = []
        for here, there in zip(outline, outline[1:] + outline[:1], strict=True):
            room, next_room = side.room(here), side.room(there)
            if room >= 0:
                kept.append(here)
            if room * next_room < 0:
                share = room / (room - next_room)
                kept.append(tuple(a + share * (b - a) for a, b in zip(here, there, strict=True)))
        outline = list(dict.fromkeys(kept))
    return outline


def _line(frame: list[Vector], normal: Vector, level: Fraction) -> list[Vector]:
    if not any(normal):
        return []
    return sorted(_clipped(frame, [Side("", normal, level), Side("", (-normal[0], -normal[1]), -level)]))


def _escapes(sides: Sequence[Side], cost: Vector) -> list[Vector]:
    """Directions in which the region runs on for ever, among them the cheapest if any costs nothing or less."""
    normals = [normal for normal in (*(side.normal for side in sides), cost, (ONE, ZERO)) if any(normal)]
    candidates = [direction for a, b in normals for direction in ((b, -a), (-b, a), (-a, -b))]
    return [direction for direction in candidates if all(_dot(side.normal, direction) <= 0 for side in sides)]


def _central_path(region: list[Vector], sides: Sequence[Side], cost: Vector) -> list[tuple[float, float]]:
    """Works along the region's own edges from its middle, so that a thin region or a mere segment is no harder."""
    middle = tuple(sum((point[axis] for point in region), ZERO) / len(region) for axis in (0, 1))
    edges = [_minus(point, region[0]) for point in region[1:]]
    if len(edges) > 2:
        widest = max(combinations(edges, 2), key=_area)
        edges = list(widest)
    if not edges:
        return [(float(middle[0]), float(middle[1]))]
    walls = [[_dot(side.normal, edge) / room for edge in edges] for side in sides if (room := side.room(middle))]
    slopes = [_dot(cost, edge) for edge in edges]
    steepest = max(map(abs, slopes)) or ONE
    path = follow_central_path(np.array(walls, float), np.array([slope / steepest for slope in slopes], float))
    return [(x, y) for x, y in (np.array(middle, float) + path @ np.array(edges, float)).tolist()]


def picture_parts(working: Working, drawn: Picture) -> Iterator[Part]:
    model = working.form.model
    yield Heading("The corners")
    if not drawn.corners:
        yield Paragraph("The feasible region has no corner." if drawn.region else "There is no feasible region.")
        return
    extent = "" if drawn.bounded else " The region runs on for ever."
    yield Paragraph(f"If there is an optimum, one of the corners of the feasible region has it.{extent}")
    sides = [side for side in _sides(model) if any(side.normal)]
    rows: list[list[Fraction | str]] = []
    for corner in drawn.corners:
        meeting = ", ".join(dict.fromkeys(side.name for side in sides if not side.room(corner)))
        value = model.objective(corner)
        rows.append([meeting, *corner, value, "optimal" if value == working.objective else ""])
    yield OutlineTable(["Where these meet", *symbols(model.variables), "Z", ""], rows)
