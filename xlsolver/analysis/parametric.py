"""Traces the objective exactly as costs or right-hand sides move along a line. See slack_form for the method."""

import math
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from xlsolver.analysis.arguments import Vector
from xlsolver.analysis.curve import Curve
from xlsolver.analysis.resolving import Unsettled, optimum, resolve
from xlsolver.analysis.slack_form import SlackForm, with_row, with_step
from xlsolver.analysis.vertex import NOISE, Vertex, unit
from xlsolver.engine.outcome import Outcome
from xlsolver.engine.progress import Progress
from xlsolver.errors import ModelError
from xlsolver.matrix import Floats
from xlsolver.program import EQUAL, Program, Status

# Rounding can split one breakpoint into a few. So many in one place mean that the walk is going round in circles.
_MOST_STALLS = 50


class SweepLine(NamedTuple):
    """At the value t, the costs or else the right-hand sides are origin + t·direction."""

    moves_costs: bool
    origin: Floats
    direction: Floats
    current: float
    """The value at which the line gives the model as it stands."""

    def at(self, value: float) -> Floats:
        moved = self.origin + value * self.direction
        return np.where(np.abs(moved) > NOISE * np.abs(self.origin), moved, 0.0)

    def applied(self, program: Program, value: float) -> Program:
        return program._replace(cost=self.at(value)) if self.moves_costs else program._replace(rhs=self.at(value))


def line_of(vector: Vector, given: Any, *, moves_costs: bool) -> SweepLine:
    """Along one entry, given by label or position, whose own value is then t; or along a direction."""
    if isinstance(given, Hashable) and (not isinstance(given, tuple) or given in vector.labels):
        position = vector.position(given)
        direction = unit(position, len(vector.own))
        origin = np.where(direction > 0, vector.offsets()[position], vector.own)
        return SweepLine(moves_costs, origin, direction, float(vector.shown[position]))
    if not (direction := vector.amounts(given)).any():
        raise ModelError(f"The direction {vector.name} is all zeros. Give at least one entry that moves.")
    return SweepLine(moves_costs, vector.own, direction, 0.0)


class _Piece(NamedTuple):
    slope: float
    end: float
    objective: float
    """At the end, without the constant."""


def trace(
    program: Program, line: SweepLine, low: float = -math.inf, high: float = math.inf, deadline: float = math.inf
) -> Curve:
    """For a continuous program."""
    find_start = _bounded_value if line.moves_costs else _feasible_value
    start, outcome = find_start(program, line, low, high, deadline)
    if outcome.status is not Status.OPTIMAL:
        return Curve(np.zeros(0), np.zeros(0), np.full(1, np.nan), outcome.status, outcome.status)
    vertex = Vertex(line.applied(program, start), outcome)
    walk = _cost_pieces if line.moves_costs else _rhs_pieces
    rising = _distinct(walk(vertex, line, start, high, deadline), start)
    falling = _distinct(walk(vertex, line._replace(direction=-line.direction), -start, -low, deadline), -start)
    values = np.array([*(-piece.end for piece in falling[::-1]), start, *(piece.end for piece in rising)])
    levels = [piece.objective + program.constant for piece in (*falling[::-1], *rising)]
    objective = np.insert(np.array(levels), len(falling), outcome.objective)
    slopes = np.array([np.nan, *(-piece.slope for piece in falling[::-1]), *(piece.slope for piece in rising), np.nan])
    beyond = Status.UNBOUNDED if line.moves_costs else Status.INFEASIBLE
    below, above = (
        Status.OPTIMAL if math.isinf(end) else None if end == limit else beyond
        for end, limit in ((values[0], low), (values[-1], high))
    )
    return _tidied(Curve(values + 0.0, objective + 0.0, slopes + 0.0, below, above), len(falling))


def _tidied(curve: Curve, start: int) -> Curve:
    """Drops the points at infinity, and the starting point unless the slope changes there or it is the only one."""
    points, slopes = np.isfinite(curve.values), curve.slopes.copy()
    stays = np.ones(len(slopes), np.bool_)
    stays[0], stays[-1] = points[0], points[-1]
    if _same(slopes[start], slopes[start + 1]):
        slopes[start] = slopes[start + 1]
        points[start] = stays[start] = points.sum() == 1
    return Curve(curve.values[points], curve.objective[points], slopes[stays], curve.below, curve.above)


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=10 * NOISE)


def _distinct(pieces: Iterator[_Piece], start: float) -> list[_Piece]:
    kept: list[_Piece] = []
    stalls, progress = 0, Progress()
    for piece in pieces:
        progress.report(f"{len(kept):,} breakpoints found")
        reached = kept[-1].end if kept else start
        stalls = stalls + 1 if piece.end <= reached or _same(piece.end, reached) else 0
        if stalls > _MOST_STALLS:
            raise Unsettled(f"Rounding errors hide how the curve goes on from {abs(reached):.15g}.")
        if stalls and kept:
            kept[-1] = kept[-1]._replace(end=max(piece.end, reached))
        elif kept and _same(piece.slope, kept[-1].slope):
            kept[-1] = piece
        elif not stalls:
            kept.append(piece)
    return kept


def _rhs_pieces(vertex: Vertex, line: SweepLine, value: float, stop: float, deadline: float) -> Iterator[_Piece]:
    form = SlackForm(vertex.program._replace(rhs=line.origin), deadline)
    touching, basis = vertex.touching, vertex.basis
    while value < stop and (slope := form.slope(touching, basis, line.direction)) is not None:
        program, outcome = form.reach(slope, line.direction, value, stop)
        if outcome.status is Status.UNBOUNDED:
            yield _Piece(slope.rate, math.inf, math.nan)
            return
        end = Vertex(program, outcome)
        plan = np.where(np.abs(end.value) > end.noise, end.value, 0.0)
        value = stop if end.touching.upper[form.width] else float(plan[form.width])
        touching, basis = form.touching(end), slope.basis
        yield _Piece(slope.rate, value, _dot(form.program.cost, plan[: form.width]))


def _cost_pieces(vertex: Vertex, line: SweepLine, value: float, stop: float, deadline: float) -> Iterator[_Piece]:
    form = SlackForm(vertex.program, deadline)
    priced, basis, direction = vertex.priced, vertex.basis, form.padded(line.direction)
    gain = 1.0 if vertex.program.maximise else -1.0
    while value < stop:
        # Of the plans that are optimal here, the one that stays so is the one that gains most from the move.
        face = form.face(priced)._replace(cost=direction)
        if (outcome := form.solve(face, basis)).status is Status.UNBOUNDED:
            return
        best, basis = Vertex(face, optimum(outcome)), form.basis_of(outcome)
        plan = np.where(np.abs(best.value) > best.noise, best.value, 0.0)[: form.columns]
        # It is overtaken along the way out that loses least now for each unit that it gains from the move.
        cone = form.cone(form.touching(best))._replace(cost=form.padded(line.at(value)))
        ways_out = with_row(cone, direction, EQUAL, gain)
        if (outcome := form.solve(ways_out, basis)).status is Status.INFEASIBLE:
            value = stop
        else:
            priced = Vertex(ways_out, optimum(outcome)).priced.first(form.width)
            value = _dot(np.ones(2), np.array([value, max(-gain * outcome.objective, 0.0)]))
            value = stop if value > stop or _same(value, stop) else value
        yield _Piece(_dot(line.direction, plan), value, _dot(line.at(value), plan) if value < math.inf else math.nan)


def _dot(first: Floats, second: Floats) -> float:
    """Exactly 0 where the terms cancel."""
    total = float(first @ second)
    return total if abs(total) > NOISE * np.abs(first) @ np.abs(second) else 0.0


def _feasible_value(
    program: Program, line: SweepLine, low: float, high: float, deadline: float
) -> tuple[float, Outcome]:
    """A value at which the right-hand sides allow a plan, if there is any, and the outcome there."""
    value = min(max(line.current, low), high)
    outcome = resolve(line.applied(program, value), None, deadline)
    if outcome.status is not Status.INFEASIBLE:
        return value, outcome
    # The values with a plan all lie to one side, so the nearest is the greatest below or the least above.
    for sign, limit in (1.0, low), (-1.0, high):
        stepped = with_step(program._replace(rhs=line.origin), sign * line.direction, sign * limit, sign * value)
        if (nearest := resolve(stepped, None, deadline)).status is Status.OPTIMAL:
            value = sign * nearest.objective
            return value, resolve(line.applied(program, value), None, deadline)
    return value, outcome


def _bounded_value(
    program: Program, line: SweepLine, low: float, high: float, deadline: float
) -> tuple[float, Outcome]:
    """A value at which the costs have an optimum, if there is any. Each runaway rules out all values to one side."""
    value, gain = min(max(line.current, low), high), 1.0 if program.maximise else -1.0
    while (outcome := resolve(line.applied(program, value), None, deadline)).status is Status.UNBOUNDED:
        assert outcome.ray is not None
        rate = _dot(line.direction, outcome.ray)
        level = -_dot(line.origin, outcome.ray) / rate if rate else math.nan
        low, high = (low, value) if gain * rate > 0 else (value, high)
        if level == value or not (low <= level <= high or _same(level, low) or _same(level, high)):
            break
        value = min(max(level, low), high)
    return value, outcome
