"""Lists that go through the same periods several times: once for each account, line or scenario."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.recipe import Recipe
from xlsolver.planners.cash.forecasts.spread import Spread
from xlsolver.planners.cash.forecasts.structure import has_both_signs
from xlsolver.planners.cash.forecasts.sums import Sums
from xlsolver.workbook.values import as_text

_FEWEST_PERIODS = 3


class Panel(NamedTuple):
    line: int
    """The column that tells the series apart."""
    names: dict[int, str]
    """That of each place's series."""


def find_panel(spread: Spread) -> Panel | None:
    """Each series has one row for each period."""
    view, places = spread.view, spread.places
    periods = [view.value(spread.axis.line, place) for place in places]
    count = len(set(periods))
    if view.is_across or not _FEWEST_PERIODS <= count < len(places) or len(places) % count:
        return None
    for line in (*spread.remarks, *(line for line in spread.columns if line not in spread.remarks)):
        names = [as_text(view.value(line, place)) for place in places]
        is_key = line not in spread.series or all(name.isdecimal() and len(name) < 4 for name in names)
        if (
            is_key
            and set(Counter(names).values()) == {count}
            and len(set(zip(names, periods, strict=True))) == len(places)
        ):
            return Panel(line, dict(zip(places, names, strict=True)))
    return None


def check_adds_up(recipe: Recipe, panel: Panel, amounts: dict[int, list[float]]) -> None:
    """The series must be parts of one forecast. Scenarios, totals and balances among them cannot be added."""
    spread = recipe.structure.spread
    by_name: dict[str, list[list[float]]] = {}
    for place, own in amounts.items():
        by_name.setdefault(panel.names.get(place, ""), []).append(own)
    longest = max(map(len, by_name.values()))
    series = {name: np.array(list(map(sum, each))) for name, each in by_name.items() if len(each) == longest}
    column, sums = spread.name(panel.line), Sums(dict(enumerate(series.values())), recipe.structure.unit)
    for at, (name, nets) in reversed(list(enumerate(series.items()))[-100:]):
        is_sum = len(set(nets)) > 2 and len(sums.explain(nets, {at}, is_thorough=True) or ()) > 1
        if is_sum or (words.BALANCE.within(name) and words.CASH.within(name)):
            raise ModelError(
                f'In {column}, "{name}" is a balance or a sum of other lines, and would count twice. Delete its rows, '
                "or label them Total."
            )
    whole = [name for name in series if has_both_signs(np.concatenate(by_name[name]))]
    is_named = any(known.within(spread.label(panel.line)) for known in (words.PART, words.ENTITY, words.CURRENCY))
    are_parts = is_named or len(whole) < len(series)
    if len(whole) > 1 and not (are_parts or all(map(words.SECTION.within, whole))):
        raise ModelError(
            f"{column} has several cases for the same periods, such as {whole[0]} and {whole[1]}. Copy the rows of one "
            "case to a sheet of their own. If they are to be added up, head that column Entity or Category."
        )
