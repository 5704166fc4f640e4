"""Sorts the columns of a table of scenarios into assets, labels, summaries and the model's own columns."""

import math
from collections.abc import Collection, Sequence
from datetime import date

import numpy as np

from xlsolver.finance.headers import LABELS, SPECIAL_COLUMNS
from xlsolver.finance.reading.grids import LabelledGrid
from xlsolver.finance.reading.shapes import refuse_other_shapes
from xlsolver.finance.returns import without_unit
from xlsolver.notes import note
from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import NotADate, date_order, is_date, to_date
from xlsolver.tables.headers import states_scale
from xlsolver.tables.looks import figures, is_counter
from xlsolver.tables.numbers import figure
from xlsolver.tables.remarks import is_remark, is_set_aside
from xlsolver.tables.row_labels import Wording, month_and_year, wording
from xlsolver.tables.row_pattern import Line
from xlsolver.tables.specs import header_key
from xlsolver.tables.summary_formulas import LineFormulas
from xlsolver.tables.summary_rows import Rows, Verdict, find_summaries
from xlsolver.workbook.values import CellValue, SerialDate, is_blank

# A column shows what it is in its first rows.
_SAMPLE = 60
_IF_NO_ASSET = 'If that column is no asset, type "Note:" in front of its header.'
_SCALE_NOT_APPLIED = (
    "is read as it is typed, and not multiplied by its scale. So the holdings and their cost are on that scale too, "
    "unless the assets' figures are as well. To have them in units, type the column in full."
)
_IF_AN_ASSET = "If it is an asset, give it a longer name, and list it in a table headed Asset and Minimum."


class ScenarioColumns:
    """`listed` are the names, in lower case, that an Assets table gives: those are assets whatever they look like.

    Where the table `holds_payoffs`, an asset may pay 1, 2, 3, or the sum of what others pay.
    """

    def __init__(self, grid: LabelledGrid, listed: Collection[str], holds_payoffs: bool, faults: Faults) -> None:
        self.grid, self._listed, self._holds_payoffs, self._faults = grid, listed, holds_payoffs, faults
        self.assets, self.special, self._labels = dict[str, int](), dict[str, int](), list[int]()
        seen = set[str]()
        if self._starts_with_figures():
            grid.label_column = None
        for place in (place for place in grid.columns if place != grid.label_column):
            text = grid.header.texts[place]
            name = SPECIAL_COLUMNS.find(text) or text
            if not SPECIAL_COLUMNS.find(text) and not self._is_listed(place) and self._is_label(place):
                self._labels.append(place)
            elif not text or name.casefold() in seen:
                self._refuse(place, "Give each column a name of its own.")
            elif SPECIAL_COLUMNS.find(text):
                self.special[name] = place
                if states_scale(text):
                    self._note(place, _SCALE_NOT_APPLIED)
            elif (meant := SPECIAL_COLUMNS.near(text)) and not self._is_listed(place):
                self._refuse(place, f"If that means {meant}, type it so. If it is an asset, rename it.")
            else:
                self.assets[name] = place
            seen.add(name.casefold())
        if not holds_payoffs:
            refuse_other_shapes(grid, self.assets)
        grid.leave_out_summaries(sorted([*self.assets.values(), *self.special.values()]), self._labels, faults)
        self._leave_out_summaries()
        if not holds_payoffs and "Probability" not in self.special:
            self._refuse_probabilities()

    def _refuse(self, place: int, cure: str) -> None:
        self._faults.bad_value(self.grid.header.area.cell(0, place), self.grid.header.texts[place], cure)

    def _note(self, place: int, says: str) -> None:
        cell, text = self.grid.header.area.cell(0, place), self.grid.header.texts[place]
        note(f'The column "{text}" at {cell} {says}' if text else f"The column under {cell} {says}", cell)

    def _is_listed(self, place: int) -> bool:
        text = self.grid.header.texts[place].casefold()
        return text in self._listed or without_unit(text) in self._listed

    def _starts_with_figures(self) -> bool:
        """A table need have no labels down its left."""
        text, values = self.grid.header.texts[0], self.grid.column(0, _SAMPLE)
        if not text or LABELS.find(text) or not (found := figures(values)):
            return False
        if SPECIAL_COLUMNS.find(text) or self._is_listed(0):
            return True
        is_numbering = all(number.is_integer() for number in found) and (
            is_counter(values) or all(map(is_date, found)) or not self._holds_payoffs
        )
        are_years = all(1900 < number < 2200 for number in found) and found == sorted(found) and not self._holds_payoffs
        return (
            2 * len(found) > len(values) and not is_numbering and not (are_years and found[-1] - found[0] < len(found))
        )

    def _is_label(self, place: int) -> bool:
        """Dates, row numbers and remarks."""
        text, values = self.grid.header.texts[place], self.grid.column(place, _SAMPLE)
        filled = [value for value in values if not is_blank(value)]
        numbers = [number for number in map(figure, filled) if not math.isnan(number)]
        are_whole = all(number.is_integer() for number in numbers)
        if is_set_aside(text) or (filled and all(isinstance(value, SerialDate) for value in filled)):
            return True
        if is_remark(text):
            return self._is_remark(place, numbers, are_whole)
        if filled and 4 * len(numbers) < len(filled) and all(isinstance(value, str | SerialDate) for value in filled):
            # An asset whose history starts late has "n/a" at the top.
            if figures(self.grid.column(place)[-_SAMPLE:]) and not all(map(is_date, filled)):
                return False
            if not LABELS.find(text):
                self._note(place, "holds no numbers, and is not used.")
            return True
        is_numbering = is_counter(values) and not self._holds_payoffs and min(numbers) not in range(2, 1990)
        is_numbering |= len(numbers) > 2 and all(number > 1e7 and is_date(number) for number in numbers)
        if numbers and are_whole and (is_numbering or LABELS.find(text)):
            self._note(place, f"only numbers the rows, and is not used. {_IF_AN_ASSET}")
            return True
        return False

    def _is_remark(self, place: int, numbers: Sequence[float], are_whole: bool) -> bool:
        """Notes stand between Bills and Bonds, and NO is Norway."""
        key = header_key(self.grid.header.texts[place])
        if 2 * len(numbers) <= min(len(self.grid.rows), _SAMPLE):
            return True
        if are_whole and (key != "notes" or not self._holds_payoffs or is_counter(list(numbers))):
            return True
        if key == "note":
            self._refuse(place, 'If that column is an asset, give it a longer name. If not, head it "Note:".')
        return key == "note"

    def _leave_out_summaries(self) -> None:
        grid, places = self.grid, list(self.assets.values())
        rows = grid.rows[:_SAMPLE]
        lines = [Line(None, [None] * len(rows))] * len(grid.header.texts)
        for place in places:
            lines[place] = Line(grid.header.texts[place], grid.column(place, _SAMPLE))
        verdicts = find_summaries(Rows.THINGS, lines, LineFormulas(grid.book, grid.area, rows, across=True))
        for name, place in list(self.assets.items()):
            named, verdict = wording(name), verdicts.get(place)
            if self._is_listed(place) or (not named and (self._holds_payoffs or verdict is None)):
                continue
            if verdict in (Verdict.PROVEN, Verdict.INFERRED) or not named or self._is_a_blend(place, places):
                del self.assets[name]
                self._note(place, f"is not used, since it sums up the others. {_IF_AN_ASSET}")
            elif named is Wording.DOUBTFUL:
                self._refuse(place, f"{_IF_NO_ASSET} If it is one, rename it.")
            elif named is Wording.TOTAL:
                self._note(place, f"is read as an asset, since it does not sum up the others. {_IF_NO_ASSET}")

    def _is_a_blend(self, place: int, places: Sequence[int]) -> bool:
        """As the return of a portfolio of the others is, to the rounding of its figures."""
        others = [other for other in places if other != place]
        cells = self.grid.cells([place, *others], self.grid.rows[: 3 * len(places) + _SAMPLE])
        values = np.array([list(map(figure, row)) for row in cells])
        if len(values) <= len(places) or not others or np.isnan(values).any():
            return False
        fitted = values[:, 1:] @ np.linalg.lstsq(values[:, 1:], values[:, 0], rcond=None)[0]
        return bool(np.linalg.norm(values[:, 0] - fitted) <= 0.01 * np.linalg.norm(values[:, 0]))

    def _refuse_probabilities(self) -> None:
        """Under any name, they show by adding up to 1."""
        for place in self.assets.values():
            if not self._is_listed(place) and all(figure(value) >= 0 for value in self.grid.column(place, _SAMPLE)):
                total = math.fsum(map(figure, self.grid.column(place)))
                if len(self.grid.rows) > 1 and any(math.isclose(total, whole, rel_tol=1e-5) for whole in (1, 100)):
                    self._refuse(
                        place,
                        f"That column adds up to {total:.0f}. If it holds the scenarios' probabilities, head it "
                        "Probability. If it is an asset, list it in a table headed Asset and Minimum.",
                    )

    def times(self) -> Sequence[date] | Sequence[float] | None:
        """What puts the rows in order of time: the first column of dates, or else of years."""
        grid = self.grid
        places = [place for place in (grid.label_column, *self._labels) if place is not None]
        columns = [grid.column(place) for place in places]
        for place, values in zip(places, columns, strict=True):
            if 2 * sum(map(is_date, values)) > len(values):
                return self._dates(place, values)
        for values in columns:
            if None not in (months := list(map(month_and_year, values))):
                return [month for month in months if month]
            years = figures(values)
            if is_counter(values) and min(years) > 1900 and len(set(years)) == len(values):
                return years
        return None

    def _dates(self, place: int, values: list[CellValue]) -> list[date]:
        order, days = date_order(values), []
        for row, value in zip(self.grid.rows, values, strict=True):
            try:
                days.append(to_date(value, order))
            except NotADate as error:
                self._faults.bad_value(self.grid.area.cell(row, place), value, str(error))
        return days
