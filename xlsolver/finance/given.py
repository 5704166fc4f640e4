"""The models' arguments, checked by one set of rules whether they come from Python or from cells."""

import math
import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.inputs import numbers
from xlsolver.labels import in_order
from xlsolver.matrix import Floats

_MOST_FAULTS = 20
# Probabilities typed to six decimals, such as three of 0.333333.
_PROBABILITY_SLACK = 1e-5


class Given(NamedTuple):
    """Numbers that know their labels and can name their places."""

    name: str
    values: Floats
    where: Callable[[int], str]
    """Names the value at a position, counted row by row."""
    rows: Sequence[Hashable] | None = None
    columns: Sequence[Hashable] | None = None

    def refuse(self, is_bad: Any, cure: str) -> None:
        if places := np.flatnonzero(is_bad)[:_MOST_FAULTS].tolist():
            values = self.values.ravel()
            states = ("is missing" if math.isnan(values[place]) else f"holds {values[place]:.15g}" for place in places)
            raise ModelError(
                *(f"{self.where(place)} {state}. {cure}" for place, state in zip(places, states, strict=True))
            )


def given(name: str, argument: Any) -> Given:
    if isinstance(argument, Given):
        return argument
    pandas, axes = sys.modules.get("pandas"), []
    if pandas and isinstance(argument, pandas.Series | pandas.DataFrame):
        axes = [None if axis.equals(pandas.RangeIndex(len(axis))) else list(axis) for axis in argument.axes]
        argument = (
            np.where(gaps, math.nan, argument.to_numpy(object))
            if (gaps := argument.isna().to_numpy()).any()
            else argument
        )
    values = numbers(name, argument)

    def where(position: int) -> str:
        place = np.unravel_index(position, values.shape) if values.ndim else ()
        labels = [str(axes[axis][index] if axes and axes[axis] else index) for axis, index in enumerate(place)]  # type: ignore[index]
        return f"{name}[{', '.join(labels)}]" if labels else name

    return Given(name, values, where, *axes)


class ScenarioMatrix(NamedTuple):
    """A table with a row for each scenario and a column for each asset."""

    table: Given
    names: Sequence[Hashable]
    assets: Sequence[Hashable]

    @classmethod
    def of(cls, name: str, argument: Any) -> "ScenarioMatrix":
        table = given(name, argument)
        if table.values.ndim != 2 or not table.values.size:
            raise ModelError(f"{table.name} is not a table. Give a row for each scenario and a column for each asset.")
        table.refuse(
            ~np.isfinite(table.values),
            "Give the real figure. If there is none, drop that scenario, as dropna() does, or that asset.",
        )
        rows, columns = table.values.shape
        names = table.rows or [f"Scenario {number + 1}" for number in range(rows)]
        return cls(table, names, table.columns or [f"Asset {number + 1}" for number in range(columns)])

    @property
    def values(self) -> Floats:
        return self.table.values

    def by_scenario(self, name: str, argument: Any) -> Given:
        return vector(name, argument, len(self.names), "scenario", self.table.rows)

    def by_asset(self, name: str, argument: Any, unlimited: float | None = None) -> Given:
        return vector(name, argument, len(self.assets), "asset", self.table.columns, unlimited)


def vector(
    name: str, argument: Any, length: int, each: str, labels: Sequence[Hashable] | None, unlimited: float | None = None
) -> Given:
    """Put in the order of `labels`, if it has labels too. One number stands for all."""
    found = given(name, argument)
    flat = found.values.ravel()
    if len(flat) != max(found.values.shape, default=1) or len(flat) not in (1, length):
        raise ModelError(
            f"{found.name} has {len(flat):,} values, for {length:,} {each}s. Give one for each {each}, in a row or a "
            "column."
        )
    found.refuse(~np.isfinite(flat) & (flat != unlimited), "Give a number there.")
    own = found.rows if len(found.values.shape) == 1 or found.values.shape[1:] == (1,) else found.columns
    if labels and own:
        order = in_order(found.name, list(own), list(labels))
    else:
        order = list(range(length)) if len(flat) == length else [0] * length
    return Given(found.name, flat[order], lambda position: found.where(order[position]), labels)


def scalar(name: str, argument: Any, lowest: float = -math.inf, highest: float = math.inf, cure: str = "") -> float:
    found = vector(name, argument, 1, "model", None)
    found.refuse((found.values < lowest) | (found.values > highest), cure)
    return float(found.values[0])


def probabilities_of(argument: Any, count: int, labels: Sequence[Hashable] | None) -> Floats:
    """All scenarios are equally likely if none are given."""
    if argument is None:
        return np.full(count, 1 / count)
    found = vector("probabilities", argument, count, "scenario", labels)
    found.refuse(found.values < 0, "A probability cannot be negative.")
    if abs((total := math.fsum(found.values)) - 1) > _PROBABILITY_SLACK:
        raise ModelError(
            f"The probabilities from {found.where(0)} to {found.where(count - 1)} add up to {total:.10g}. Make them "
            "add up to 1."
        )
    return found.values / total


def level_of(argument: Any) -> float:
    return scalar("level", argument, 0.0, 1 - 1e-9, "Give a confidence level below 100%, such as 95%.")
