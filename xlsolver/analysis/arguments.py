"""Reads new costs and right-hand sides, as the Python API takes them: in order, or by label."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlsolver import inputs, labels
from xlsolver.errors import ModelError
from xlsolver.matrix import Floats


class Position(int):
    """Counts from 0, even where the labels are whole numbers too."""


class Vector(NamedTuple):
    """The costs or the right-hand sides of a model."""

    name: str
    labels: Sequence[Hashable]
    is_labelled: bool
    """False where the labels are our own x1, x2…"""
    own: Floats
    """The program's, whose last entries may have no label."""
    shown: Floats
    """As the user knows them: one for each label."""

    def position(self, key: Any) -> int:
        """Of a label, or of a number counted from 0."""
        return self._positions([key])[0]

    def changed(self, given: Any) -> Floats:
        """The program's vector, with the given values: all of them in order, or some by label."""
        if given is None:
            return self.own
        positions, values = self._entries(given)
        changed = self.own.copy()
        changed[positions] = values + self.offsets()[positions]
        return changed

    def amounts(self, given: Any) -> Floats:
        """Like `changed`, for differences: what is not given is 0."""
        positions, values = self._entries(given)
        amounts = np.zeros(len(self.own))
        amounts[positions] = values
        return amounts

    def table(self, given: Any) -> Floats:
        """The program's vector for each row of `given`."""
        keys = None
        if isinstance(given, Mapping):
            keys, values = list(given), inputs.numbers(self.name, list(given.values())).T
        elif _is_pandas(given, "DataFrame"):
            keys, values = self._keys(given.columns), inputs.numbers(self.name, given)
        elif _is_pandas(given, "Series"):
            return self.changed(given)[None]
        else:
            values = inputs.numbers(self.name, given.toarray() if hasattr(given, "toarray") else given)
        width = len(self.labels if keys is None else keys)
        if values.ndim == 1 and (len(values) in (0, width) or width == 1):
            values = values.reshape(-1, width)
        if values.ndim != 2 or values.shape[1] != width:
            raise ModelError(f"{self.name} has the shape {values.shape}. Give a row of {width} for each scenario.")
        inputs.require_finite(self.name, values)
        positions = slice(width) if keys is None else self._positions(keys)
        table = np.tile(self.own, (len(values), 1))
        table[:, positions] = values + self.offsets()[positions]
        return table

    def offsets(self) -> Floats:
        return self.own[: len(self.shown)] - self.shown

    def _entries(self, given: Any) -> tuple[slice | list[int], Floats]:
        if isinstance(given, Mapping):
            return self._positions(list(given)), inputs.vector(self.name, list(given.values()), len(given))
        if _is_pandas(given, "Series") and (keys := self._keys(given.index)) is not None:
            return self._positions(keys), inputs.vector(self.name, given)
        if len(values := inputs.vector(self.name, given)) != len(self.labels):
            raise ModelError(
                f"{self.name} has {len(values)} entries but the model calls for {len(self.labels)}. "
                "Give them all, or a dict of some by label."
            )
        return slice(len(self.labels)), values

    def _keys(self, index: Any) -> list[Any] | None:
        """None where a pandas index is to be taken in order."""
        keys, count = list(index), len(self.labels)
        if len(keys) != count:
            return None if _is_pandas(index, "RangeIndex") else keys
        if keys == list(self.labels):
            return None
        names_nothing = keys == list(range(count)) or not self.is_labelled
        return None if names_nothing and set(keys).isdisjoint(self.labels) else keys

    def _positions(self, keys: Sequence[Any]) -> list[int]:
        places: dict[Hashable, list[int]] = {}
        for place, label in enumerate(self.labels):
            places.setdefault(label, []).append(place)
        has_numbers = any(isinstance(label, int | np.integer) for label in places)
        positions = []
        for key in keys:
            is_number = isinstance(key, Position) or (isinstance(key, int | np.integer) and not has_numbers)
            is_position = is_number and 0 <= key < len(self.labels)
            found = [int(key)] if is_position else places.get(key, [])
            if len(found) != 1:
                fault = "several entries have" if found else "no entry has"
                raise ModelError(
                    f"In {self.name}, {fault} the label {key!r}. Give a label that occurs once, or a position."
                )
            positions += found
        if len(set(positions)) < len(positions):
            raise ModelError(f"{self.name} gives one entry twice. Give each once.")
        return positions


def scenario_names(b: Any, c: Any, count: int) -> tuple[Sequence[Hashable], list[int] | None]:
    """The labels of a DataFrame's rows, and where each stands in `c` if both have labels."""
    frames = [given for given in (b, c) if _is_pandas(given, "DataFrame")]
    named = [list(frame.index) for frame in frames if list(frame.index) != list(range(count))]
    order = labels.in_order("the rows of c", named[1], named[0]) if len(named) == 2 else None
    return named[0] if named else range(count), order


def _is_pandas(given: Any, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(given, getattr(sys.modules["pandas"], kind))
