"""Traces the objective as an input moves, for the Sweep button and `xlsolver sweep` alike."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlsolver.analysis.arguments import Position
from xlsolver.analysis.resolving import Unsettled
from xlsolver.errors import ModelError
from xlsolver.modelling.sheet_model import Options, SheetModel
from xlsolver.notes import notes_so_far
from xlsolver.solution import changeable
from xlsolver.solving.finding import read_model
from xlsolver.solving.what_if.input_cells import Input, InputFinder, UnknownInput, current_number
from xlsolver.solving.what_if.sweep_report import Sweep, SweepPoint, points_of
from xlsolver.solving.what_if.variants import Variants
from xlsolver.tables.numbers import NotANumber, to_number
from xlsolver.workbook.number_formats import spell
from xlsolver.workbook.protocol import Cells, Workbook
from xlsolver.workbook.report_sheets import put_report
from xlsolver.workbook.values import is_blank

USUAL_POINTS, MOST_POINTS = 21, 10_000


class Span(NamedTuple):
    """With no ends, an exact curve is traced whole, and a grid runs from half to one and a half times the value."""

    low: float | None = None
    high: float | None = None
    points: int | None = None
    """Asks for a grid even where the exact curve could be had."""


class ShownSweep(NamedTuple):
    sheet: str
    """The name of the Sweep sheet."""
    message: str
    sweep: Sweep


class _Path(NamedTuple):
    """At the value t, each input is its origin + t·step."""

    name: str
    meaning: str
    current: float
    inputs: list[Input]
    origins: list[float]
    steps: list[float]
    is_direction: bool


def show_sweep(book: Workbook, sheet: str | None, inputs: Sequence[str], span: Span, options: Options) -> ShownSweep:
    """Of the model on `sheet`, or the workbook's only one. A ModelError leaves the workbook as it was."""
    return put_sweep(book, read_model(book, sheet), inputs, span, options)


def put_sweep(book: Workbook, source: SheetModel, inputs: Sequence[str], span: Span, options: Options) -> ShownSweep:
    swept = sweep(book, source, inputs, span, options)
    return ShownSweep(put_report(book, swept.sheet, swept.page(notes_so_far())), " ".join(swept.summary()), swept)


def sweep(book: Cells, source: SheetModel, inputs: Sequence[str], span: Span, options: Options) -> Sweep:
    """`inputs` is one address, name or label; or, for a direction, one or more of the form INPUT=STEP."""
    _check(span)
    path = _path(InputFinder(book, source), inputs)
    variants = Variants(book, source, path.inputs)
    sides = {each.entry and each.entry.is_cost for each in path.inputs}
    if span.points is None and source.model.program.integer is None and len(sides) == 1 and variants.are_direct:
        return _exact(source, path, span, options)
    values = _grid(path, span)
    rows = [[origin + value * step for origin, step in zip(path.origins, path.steps, strict=True)] for value in values]
    if not any(map(variants.moves_model, rows)):
        raise ModelError(f"The model does not change with {path.meaning}. Choose an input that it reads.")
    points = [
        SweepPoint(value, trial.status, trial.objective, note=trial.note or ("now" if value == path.current else ""))
        for value, trial in zip(values, variants.solve(rows, options), strict=True)
    ]
    return Sweep(source.sheet, path.name, path.meaning, path.current, points)


def _check(span: Span) -> None:
    if span.low is not None and span.high is not None and not span.low < span.high:
        raise ModelError(f"The sweep runs from {span.low:.15g} to {span.high:.15g}. Give the smaller value first.")
    if span.points is not None and not 2 <= span.points <= MOST_POINTS:
        raise ModelError(f"The sweep has {span.points:,} points. Choose from 2 to {MOST_POINTS:,}.")


def _path(finder: InputFinder, words: Sequence[str]) -> _Path:
    if len(words) == 1:
        try:
            found = finder.find(words[0])
        except UnknownInput:
            if "=" not in words[0].lstrip("="):
                raise
        else:
            # To a reader, a blank may mean no limit, so it has no place on the axis.
            current = math.nan if is_blank(found.current) else current_number(found)
            return _Path(found.name, found.meaning, current, [found], [0.0], [1.0], False)
    moves = [_move(finder, word) for word in words]
    inputs, steps = [found for found, _ in moves], [step for _, step in moves]
    if len({found.meaning for found in inputs}) < len(inputs) or not any(steps):
        raise ModelError("A direction names each input once, and moves one at least. Write it as Corn=3 Hops=-1.")
    meaning = "t, where " + " and ".join(f"{found.meaning} moves by {spell(step)} × t" for found, step in moves)
    return _Path("t", meaning, 0.0, inputs, list(map(current_number, inputs)), steps, True)


def _move(finder: InputFinder, word: str) -> tuple[Input, float]:
    name, _, step = word.rpartition("=")
    if not name:
        raise ModelError(f'"{word}" has no step. To move several inputs together, write them as Corn=3 Hops=-1.')
    try:
        return finder.find(name), to_number(step)
    except NotANumber as error:
        raise ModelError(f'The step of {name} is "{step}". {error}') from None


def _exact(source: SheetModel, path: _Path, span: Span, options: Options) -> Sweep:
    entries = [each.entry for each in path.inputs if each.entry]
    vector = changeable(source.model)[not entries[0].is_cost]
    direction = np.zeros(len(vector.labels))
    direction[[entry.position for entry in entries]] = path.steps
    low, high = -math.inf if span.low is None else span.low, math.inf if span.high is None else span.high
    moved = direction if path.is_direction else Position(entries[0].position)
    b, c = (None, moved) if entries[0].is_cost else (moved, None)
    try:
        curve = source.model.sweep(b=b, c=c, low=low, high=high, time_limit=options.time_limit)
    except Unsettled as error:
        raise ModelError(
            f"The curve was not finished. {error} Narrow the range, or ask for a grid of points."
        ) from None
    return Sweep(source.sheet, path.name, path.meaning, path.current, points_of(curve, path.current), curve)


def _grid(path: _Path, span: Span) -> list[float]:
    reach = abs(path.current) / 2
    if not reach > 0 and None in (span.low, span.high):
        raise ModelError(
            f"This sweep solves on a grid, and {path.name} is now 0 or blank. Say where it starts and ends."
        )
    low = path.current - reach if span.low is None else span.low
    high = path.current + reach if span.high is None else span.high
    if not low < high:
        raise ModelError(
            f"The sweep would run from {low:.15g} to {high:.15g}. Say both where it starts and where it ends."
        )
    # Rounded to the digits that Excel keeps, so that 0.1 + 0.2 is 0.3 and the middle is the current value.
    digits = 13 - math.floor(math.log10(max(abs(low), abs(high))))
    inner = [round(value, digits) + 0.0 for value in np.linspace(low, high, span.points or USUAL_POINTS)[1:-1].tolist()]
    return [low, *(path.current if value == round(path.current, digits) else value for value in inner), high]
