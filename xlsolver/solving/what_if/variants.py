"""A sheet's model with other values in some of its inputs, solved."""

import math
import time
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xlsolver.analysis.arguments import Position
from xlsolver.engine.outcome import deadline_after
from xlsolver.engine.progress import Progress
from xlsolver.errors import ModelError
from xlsolver.formulas.dependence import Dependence
from xlsolver.formulas.overlay import with_inputs
from xlsolver.formulas.source import Source
from xlsolver.modelling.sheet_model import Options, SheetModel
from xlsolver.notes import Noting
from xlsolver.program import Status
from xlsolver.solution import Solution, changeable
from xlsolver.solving.finding import model_sheets
from xlsolver.solving.kinds import ModelKind
from xlsolver.solving.what_if.input_cells import Input, current_number, is_users_own
from xlsolver.solving.what_if.scenario_report import Trial
from xlsolver.workbook.address import quote_sheet
from xlsolver.workbook.protocol import Cells
from xlsolver.workbook.values import CellValue

_PROBES = (1000.0, -1000.0)

Values = Sequence[CellValue]
"""One for each input. None leaves it as it is."""


class Variants:
    def __init__(self, book: Cells, source: SheetModel, inputs: Sequence[Input]) -> None:
        self._book, self._source, self._inputs = book, source, inputs

    @cached_property
    def are_direct(self) -> bool:
        """Whether each input is one cost or one right-hand side and nothing else, so that no cell is read again."""
        if any(each.entry is None for each in self._inputs) or type(self._source).solve is not SheetModel.solve:
            return False
        areas = [area for _, area in self._source.sources]
        uses = {each.cell: sum(area.holds(each.cell) for area in areas) for each in self._inputs if each.cell}
        # A cell outside what was read as values was traced through formulas by its reader, which vouches for it.
        if not (cells := [cell for cell, count in uses.items() if count]):
            return True
        source = Source(self._book)
        formulas = [
            cell for area in areas for cell in source.formula_index[area.sheet].within(area) if cell not in uses
        ]
        if max(uses.values()) > 1 or any(map(Dependence(source, cells).affects, formulas)):
            return False
        return is_users_own(self._source) or all(map(self._reads_as_entries, _PROBES))

    def _reads_as_entries(self, factor: float) -> bool:
        """A planner may also size other numbers of its model by an input, which only reading it again can show."""
        values = [factor * (abs(current_number(each)) + 1) for each in self._inputs]
        try:
            return self.read(values).model.is_same(self._read(values, False).model)
        except ModelError:
            return True

    def read(self, values: Values) -> SheetModel:
        """As the sheet would give it. Raises ModelError if these values make the model unsound."""
        return self._read(values, True)

    def _read(self, values: Values, through_cells: bool) -> SheetModel:
        given = [(each, value) for each, value in zip(self._inputs, values, strict=True) if value is not None]
        cells = {each.cell: value for each, value in given if each.cell and through_cells}
        source = self._source
        if cells:
            # The user has had the reader's notes once already.
            with Noting(private=True):
                source = self._kind.read(with_inputs(self._book, cells), source.sheet)
        entries = [(each.entry, value) for each, value in given if each.entry and each.cell not in cells]
        if not entries:
            return source
        model, own = source.model, self._source.model
        if not model.nonlinearity:
            source.linear_model("Naming an input by its label, and not its cell,")
        if (list(model.variables), list(model.constraints)) != (list(own.variables), list(own.constraints)):
            raise ModelError(
                f"These values change the layout of the model on {quote_sheet(source.sheet)}. Name only cells."
            )
        costs, sides = changeable(model)
        cost = costs.changed({Position(entry.position): value for entry, value in entries if entry.is_cost})
        rhs = sides.changed({Position(entry.position): value for entry, value in entries if not entry.is_cost})
        # What else the kind has read no longer matches the model, so none of it is kept.
        return SheetModel(
            sheet=source.sheet, model=model.varied(cost, rhs), kind=source.kind, is_linear=source.is_linear
        )

    def moves_model(self, values: Values) -> bool:
        """A kind that keeps only the linear part of its model may be moved by any value."""
        own = self._source.model
        try:
            return not (self._source.is_linear or own.nonlinearity) or not self.read(values).model.is_same(own)
        except ModelError:
            return True

    def solve(self, rows: Sequence[Values], options: Options, start: Solution | None = None) -> list[Trial]:
        """The time limit is for all rows. A plan is kept only where it has the model's own variables."""
        if self.are_direct:
            return self._solve_together(rows, options)
        deadline, progress = deadline_after(options.time_limit), Progress()
        trials: list[Trial] = []
        for done, values in enumerate(rows):
            progress.report(f"{done:,} of {len(rows):,} solved")
            if (left := deadline - time.monotonic()) <= 0:
                return trials + [Trial(Status.STOPPED)] * (len(rows) - done)
            try:
                solution = _solve(
                    self.read(values), options._replace(time_limit=None if math.isinf(left) else left), start
                )
            except ModelError as error:
                trials.append(Trial(Status.ERROR, note=error.faults[0]))
                continue
            if solution.outcome.interrupted:
                raise KeyboardInterrupt
            if not solution.status.has_answer:
                trials.append(Trial(solution.status))
                continue
            start, is_alike = start or solution, list(solution.variables) == list(self._source.model.variables)
            trials.append(Trial(solution.status, solution.objective, solution.x if is_alike else None))
        return trials

    def _solve_together(self, rows: Sequence[Values], options: Options) -> list[Trial]:
        model = self._source.model
        vectors = dict(zip((True, False), changeable(model), strict=True))
        moved = {each.entry.is_cost for each in self._inputs if each.entry}
        tables = {is_cost: np.tile(vectors[is_cost].shown, (len(rows), 1)) for is_cost in moved}
        for each, column in zip(self._inputs, zip(*rows, strict=True), strict=True):
            assert each.entry is not None
            tables[each.entry.is_cost][:, each.entry.position] = np.array(
                [each.current if value is None else value for value in column], float
            )
        found = model.solve_many(tables.get(False), tables.get(True), options.engine, time_limit=options.time_limit)
        return [
            Trial(status, objective, plan if status is Status.OPTIMAL else None)
            for status, objective, plan in zip(found.status.tolist(), found.objective.tolist(), found.x, strict=True)
        ]

    @cached_property
    def _kind(self) -> ModelKind:
        return model_sheets(self._book)[self._source.sheet][0]


def _solve(source: SheetModel, options: Options, start: Solution | None) -> Solution:
    """Warm, unless the kind of model has a way of its own to be solved."""
    is_alike = start is not None and start.program.matrix.shape == source.model.program.matrix.shape
    if is_alike and source.is_linear and type(source).solve is SheetModel.solve:
        return source.model.solve(options.engine, time_limit=options.time_limit, start=start)
    return source.solve(options)
