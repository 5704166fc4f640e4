"""Refuses a table of returns that lies on its side, or has units or limits on the weights among its rows."""

import math
import re
from collections.abc import Mapping

from xlsolver.errors import ModelError
from xlsolver.finance.headers import ASSETS
from xlsolver.finance.reading.grids import LabelledGrid
from xlsolver.notes import note
from xlsolver.tables.dates import is_date
from xlsolver.tables.looks import figures, is_counter, weights
from xlsolver.tables.numbers import figure
from xlsolver.tables.row_labels import are_alike, label_style, month_of, wording
from xlsolver.tables.specs import Scale, header_key
from xlsolver.workbook.values import CellValue, SerialDate, as_text, describe, is_blank

_SAMPLE = 60
_SCENARIO_NUMBER = re.compile(r"(?:s|sc|scen|scenario|sim|path|state|month|week|day|year|period)\W*\d+", re.IGNORECASE)
_YEAR = re.compile(r"(?:FY ?)?(?:19|20)\d\d")


def refuse_other_shapes(grid: LabelledGrid, assets: Mapping[str, int]) -> None:
    places = list(assets.values())
    corner, rows = grid.header.texts[0], grid.rows
    if len(places) > 2 and _lie_on_their_side(corner, list(assets), [grid.label(row) for row in rows[:_SAMPLE]]):
        doubt = (
            f"The table at {grid.header.area} seems to have its scenarios along the top. If so, copy it, and use Paste "
            "Special > Transpose in its place."
        )
        if header_key(corner) != "scenario":
            raise ModelError(f"{doubt} If those are assets, type Scenario in its top left cell.")
        if len(places) > len(rows) and all(map(_SCENARIO_NUMBER.fullmatch, assets)):
            raise ModelError(f"{doubt} If those are assets, give them names of their own.")
        if len(places) > 2 * len(rows):
            note(doubt, grid.header.area)
    _check_dates(grid, len(places))
    (first,) = grid.cells(places, rows[:1])
    if len(places) > 1 and all(isinstance(value, str) and math.isnan(figure(value)) for value in first):
        raise ModelError(
            f"The row at {grid.area.cell(rows[0], 0)} has words, and no figures. Delete it. If it says that a column "
            "is in percent, first end that column's header with (%)."
        )
    names = {name.casefold() for name in assets}
    if any(map(is_blank, first)) and {as_text(grid.label(row)).casefold() for row in rows[: len(names) + 1]} == names:
        raise ModelError(
            f"The table at {grid.header.area} is a triangle of assets against assets, and holds no returns. For the "
            "model mean-variance, type Covariance or Correlation in its top left cell."
        )
    usual = label_style(grid.label(rows[len(rows) // 2]))
    for row in dict.fromkeys([*rows[:3], *rows[-_SAMPLE:]]):
        label, (values,) = grid.label(row), grid.cells(places, [row])
        is_odd = "#" in usual and isinstance(label, str) and "#" not in label_style(label) and not wording(label)
        # Greatest weights add up to 1 or more. Least ones are mostly all the same.
        found = figures(values)
        is_limits = (
            is_odd
            and weights(values, Scale())
            and min(found) > 0
            and (sum(found) >= 1 or found[1:] == found[:-1] != [])
        )
        if is_limits or (as_text(label).casefold() in names and any(map(is_blank, values))):
            raise ModelError(
                f"{grid.area.cell(row, 0)} {describe(label)}. If that row gives limits on the weights, move them "
                "to a table headed Asset, Minimum and Maximum. If it is a scenario, label it like the others."
            )


def _check_dates(grid: LabelledGrid, assets: int) -> None:
    labels = list(map(grid.label, grid.rows))
    days = [label for label in labels if isinstance(label, SerialDate)]
    if 2 * len(days) <= len(labels):
        return
    if assets == 1 and len(grid.columns) > 2 and 2 * len(set(days)) <= len(days):
        raise ModelError(
            f"The table at {grid.header.area} seems to have a row for each date and asset. Give each asset a column "
            "of its own, and each date one row, as a PivotTable does."
        )
    first_rows = dict[CellValue, int]()
    for row, label in zip(grid.rows, labels, strict=True):
        cell = grid.area.cell(row, 0)
        if not isinstance(label, SerialDate) and _YEAR.fullmatch(as_text(label)):
            raise ModelError(
                f"{cell} {describe(label)}, among dates. If that row is the whole year's return, delete it. If it is "
                "a scenario, give it a date like the others."
            )
        if isinstance(label, SerialDate) and first_rows.setdefault(label, row) != row:
            first = grid.area.cell(first_rows[label], 0)
            note(f"{first} and {cell} hold the same date, and both rows count. If one is a copy, delete it.", cell)
            return


def _lie_on_their_side(corner: str, along: list[str], down: list[CellValue]) -> bool:
    """Whether the labels along the top count time, and those down the left are names."""
    if all(not isinstance(label, str) or is_date(label) or month_of(label) is not None for label in down):
        return False
    are_times = all((is_date(text) and not text.isdecimal()) or month_of(text) is not None for text in along)
    are_years = is_counter(list(along)) and not are_alike(down)
    are_numbered = are_alike(along) and not are_alike(down) and len(along) > len(down)
    return are_times or are_years or are_numbered or (ASSETS.columns.find(corner) == ASSETS.key and not are_alike(down))
