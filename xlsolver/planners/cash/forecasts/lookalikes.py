"""Tables that roll forward as cash does, but hold something else."""

import numpy as np

from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.recipe import Recipe

_FEWEST_PERIODS, _MOST_LINES = 5, 3


def other_matter(recipe: Recipe) -> str | None:
    """What the balance seems to be, in a table that has no word for cash."""
    structure, series = recipe.structure, recipe.structure.series
    leaves = structure.leaves(recipe.flow)
    line = recipe.opening if recipe.closing is None else recipe.closing
    if line is None or len(series[line]) < _FEWEST_PERIODS or len(leaves) > _MOST_LINES:
        return None
    flows = structure.spread.total(recipe.flow)
    start = series[line] - (0 if recipe.closing is None else flows)
    others = {other: each for other, each in series.items() if other not in (recipe.opening, recipe.closing)}
    if recipe.flow and (start > 0).all() and ((flows < 0).all() or (flows > 0).all()):
        # Interest is a steady share of the balance.
        for rates in (each / start for each in others.values() if np.ptp(each) > 0):
            if 0 < np.abs(rates).max() < 0.25 and np.ptp(rates) < np.abs(rates).max() / 200:
                return "a loan or a deposit with its interest"
    if len(leaves) < 2 and not words.MONEY_HELD.within(structure.spread.label(line)):
        level = series[line]
        near = [each for each in others.values() if (np.abs(each - level) < np.abs(level) / 2).mean() > 0.8]
        has_range = any((each >= level).mean() > 0.8 for each in near) and any(
            (each <= level).mean() > 0.8 for each in near
        )
        if has_range or any(words.NO_FLOW.within(structure.spread.label(each)) for each in series):
            return "a price"
    return None
