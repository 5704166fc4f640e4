"""Finds the input that a user names for a sweep or a scenario: by label, by defined name or by address."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from xlsolver.errors import ModelError, one_of
from xlsolver.modelling.sheet_model import SheetModel
from xlsolver.solution import changeable
from xlsolver.tables.numbers import NotANumber, to_number
from xlsolver.workbook.address import LAST_COLUMN, Cell
from xlsolver.workbook.protocol import Cells, find_area, value_at
from xlsolver.workbook.report_sheets import report_sheets
from xlsolver.workbook.values import CellValue, SerialDate, as_text, describe, is_blank

_FARTHEST = 30
_MOST_OFFERED = 4


class ModelNumber(NamedTuple):
    """One cost or one right-hand side."""

    is_cost: bool
    position: int


class Input(NamedTuple):
    name: str
    meaning: str
    current: CellValue
    cell: Cell | None
    entry: ModelNumber | None
    """The number in the model that it is, where it is just that."""


class UnknownInput(ModelError):
    """The words name nothing at all, as opposed to something that will not do."""


class InputFinder:
    def __init__(self, book: Cells, source: SheetModel, ignored_sheet: str | None = None) -> None:
        self._book, self._source, self._ignored_sheet = book, source, ignored_sheet

    def find(self, words: str) -> Input:
        """In a model that the user wrote, its own labels come first. A planner's rows are ours, so they come last."""
        ways = [self._by_defined_name, self._by_sheet_label, self._by_address]
        ways.insert(0 if is_users_own(self._source) else 2, self._by_model_label)
        for way in ways:
            found = list(dict.fromkeys(way(words.strip())))
            if len(found) > 1:
                offered = one_of(each.meaning for each in found[:_MOST_OFFERED])
                cure = (
                    "Give its address"
                    if all(each.cell for each in found)
                    else "Give its address, or put b: or c: first"
                )
                raise ModelError(f'"{words}" could mean {offered}. {cure}.')
            if found:
                return found[0]
        raise UnknownInput(
            f'"{words}" is no input of the model. Give the address of a cell that '
            "holds one, its defined name, the label to its left, or the label of a constraint or a variable."
        )

    def _by_model_label(self, words: str) -> Iterator[Input]:
        prefix, _, rest = words.partition(":")
        entries = self._labelled.get(_key(words), [])
        if not entries and (side := prefix.strip().casefold()) in ("b", "c"):
            entries = [entry for entry in self._labelled.get(_key(rest), []) if entry.is_cost == (side == "c")]
        return map(self._of_entry, entries)

    def _by_defined_name(self, words: str) -> Iterator[Input]:
        names = {name.scope: name for name in self._book.names() if name.name.casefold() == words.casefold()}
        name = names.get(self._source.sheet) or names.get(None)
        if name is not None and (area := find_area(self._book, name.refers_to)) is not None:
            if area.size > 1:
                raise ModelError(f"{name.name} ({area}) has {area.size:,} cells. Name one of them by its address.")
            yield self._of_cell(area.cell(0, 0), name.name)

    def _by_address(self, words: str) -> Iterator[Input]:
        if (area := find_area(self._book, words.removeprefix("="), self._source.sheet)) is None:
            return
        if area.size > 1:
            if "!" in words or "$" in words:
                raise ModelError(f"{area} has {area.size:,} cells. Give one cell.")
            return
        # Q1 and FY2026 are addresses too, so a bare one counts only where there is something to change.
        if "!" in words or "$" in words or self._is_in_use(area.cell(0, 0)):
            yield self._of_cell(area.cell(0, 0), "")

    def _by_sheet_label(self, words: str) -> Iterator[Input]:
        """The number beside a label or, given as "row label: column header", the one where the two meet."""
        for label in self._texts.get(_key(words), []):
            yield from (self._of_cell(cell, words) for cell in self._numbers_beside(label))
        row_words, _, column_words = words.rpartition(":")
        for label in self._texts.get(_key(row_words), []):
            headers = [cell for cell in self._texts.get(_key(column_words), []) if cell.sheet == label.sheet]
            above = [header for header in headers if header.row < label.row and header.column > label.column]
            if above and self._is_one_table(header := max(above), label):
                cell = label._replace(column=header.column)
                yield from [self._of_cell(cell, words)] if self._is_in_use(cell) else []

    def _is_one_table(self, header: Cell, label: Cell) -> bool:
        """A gap among the labels, with more text under the header, marks the start of another table."""
        top, height = header.row + 1, label.row - header.row
        labels, column = (self._book.values(cell._replace(row=top).area(height, 1))[:-1] for cell in (label, header))
        has_text = any(isinstance(value, str) and value.strip() and not _is_number(value) for (value,) in column)
        return not (has_text and any(is_blank(value) for (value,) in labels))

    def _numbers_beside(self, label: Cell) -> list[Cell]:
        """The first unbroken run of cells to its right, as far as they hold numbers."""
        if label.column == LAST_COLUMN:
            return []
        area = label._replace(column=label.column + 1).area(1, min(_FARTHEST, LAST_COLUMN - label.column))
        run: list[Cell] = []
        for cell, value in zip(area.cells(), self._book.values(area)[0], strict=True):
            if _is_number(value):
                run.append(cell)
            elif run or not is_blank(value):
                break
        return run

    def _is_in_use(self, cell: Cell) -> bool:
        return _is_number(value_at(self._book, cell)) or any(area.holds(cell) for _, area in self._source.sources)

    def _of_entry(self, entry: ModelNumber) -> Input:
        vector = changeable(self._source.model)[not entry.is_cost]
        cells = self._source.cost_cells if entry.is_cost else self._source.rhs_cells
        label, cell = str(vector.labels[entry.position]), cells[entry.position] if cells else None
        meaning = f"the {'objective coefficient' if entry.is_cost else 'right-hand side'} of {label}"
        return Input(
            label, f"{meaning} ({cell})" if cell else meaning, float(vector.shown[entry.position]), cell, entry
        )

    def _of_cell(self, cell: Cell, name: str) -> Input:
        if cell in self._entry_cells:
            return self._of_entry(self._entry_cells[cell])
        if cell in self._plan_cells:
            raise ModelError(f"{cell} is part of the plan, which the solve chooses. Name an input, such as its bound.")
        return Input(
            name or cell.seen_from(self._source.sheet), f"the cell {cell}", value_at(self._book, cell), cell, None
        )

    @cached_property
    def _plan_cells(self) -> set[Cell | None]:
        return set(self._source.variable_cells if is_users_own(self._source) else ())

    @cached_property
    def _entry_cells(self) -> dict[Cell, ModelNumber]:
        sides: dict[bool, Sequence[Cell | None]] = {True: self._source.cost_cells, False: self._source.rhs_cells}
        return {
            cell: ModelNumber(side, place) for side, cells in sides.items() for place, cell in enumerate(cells) if cell
        }

    @cached_property
    def _labelled(self) -> dict[str, list[ModelNumber]]:
        found: dict[str, list[ModelNumber]] = {}
        model = self._source.model
        # A nonlinear objective has no coefficients.
        for is_cost, labels in (False, model.constraints), (True, () if model.nonlinearity else model.variables):
            for position, label in enumerate(labels):
                found.setdefault(_key(str(label)), []).append(ModelNumber(is_cost, position))
        return found

    @cached_property
    def _texts(self) -> dict[str, list[Cell]]:
        """A label on the model's own sheet hides the same label elsewhere."""
        own = [sheet for sheet in self._book.sheet_names() if sheet == self._source.sheet]
        skipped = {*report_sheets(self._book), self._ignored_sheet, *own}
        found: dict[str, list[Cell]] = {}
        for sheets in [sheet for sheet in self._book.sheet_names() if sheet not in skipped], own:
            layer: dict[str, list[Cell]] = {}
            for cell, text in (item for sheet in sheets for item in self._book.texts(sheet).items()):
                layer.setdefault(_key(text), []).append(cell)
            found |= layer
        found.pop("", None)
        return found


def is_users_own(source: SheetModel) -> bool:
    """Whether the user wrote the variables and the rows, as opposed to a planner that builds them from tables."""
    return bool(source.variable_cells) and all(source.variable_cells)


def current_number(found: Input) -> float:
    """A blank input counts as 0 here."""
    if is_blank(found.current):
        return 0.0
    if not _is_number(found.current):
        raise ModelError(f"{found.cell} {describe(found.current)}. Choose a cell that holds a number.")
    return to_number(found.current)


def _is_number(value: CellValue) -> bool:
    try:
        to_number(value)
    except NotANumber:
        return False
    return not isinstance(value, SerialDate)


def _key(text: str) -> str:
    return as_text(text).casefold().rstrip(": ")
