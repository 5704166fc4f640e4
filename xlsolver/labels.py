"""Keeps the labels of pandas arguments, and lines the arguments up by them."""

import sys
from typing import Any

import numpy as np

from xlsolver.errors import ModelError

_PER_VARIABLE = ("c", "lower", "upper", "integer")
_PER_CONSTRAINT = ("b", "relations")
_UNLABELLED = frozenset({np.ndarray, list, str, float, int, bool})


def line_up(arguments: dict[str, Any]) -> tuple[list[Any] | None, list[Any] | None]:
    """Puts labelled vectors in the order of A, in place. Returns the labels of the variables and the constraints."""
    if "pandas" not in sys.modules or _UNLABELLED.issuperset(map(type, arguments.values())):
        return None, None
    matrix = arguments["A"]
    is_frame = isinstance(matrix, sys.modules["pandas"].DataFrame)
    return (
        _line_up_axis(arguments, _PER_VARIABLE, _labels(matrix.columns) if is_frame else None),
        _line_up_axis(arguments, _PER_CONSTRAINT, _labels(matrix.index) if is_frame else None),
    )


def in_order(name: str, given: list[Any], wanted: list[Any]) -> list[int]:
    """Where each wanted label stands among the given ones."""
    if given == wanted:
        return list(range(len(given)))
    position = {label: place for place, label in enumerate(given)}
    if len(position) < len(given) or len(set(wanted)) < len(wanted):
        raise ModelError(f"The labels of {name} repeat and are not in the model's order. Make them unique.")
    if odd := position.keys() ^ set(wanted):
        raise ModelError(
            f"{name}: its labels do not match the model's, starting with {min(odd, key=str)!r}. Use the same labels."
        )
    return [position[label] for label in wanted]


def _labels(index: Any) -> list[Any] | None:
    """None for pandas' default 0, 1, 2…, which names nothing."""
    is_default = isinstance(index, sys.modules["pandas"].RangeIndex) and (index.start, index.step) == (0, 1)
    return None if is_default else list(index)


def _line_up_axis(arguments: dict[str, Any], names: tuple[str, ...], labels: list[Any] | None) -> list[Any] | None:
    pandas = sys.modules["pandas"]
    for name in names:
        vector = arguments[name]
        if isinstance(vector, pandas.DataFrame) and 1 in vector.shape:
            vector = vector.iloc[:, 0] if vector.shape[1] == 1 else vector.iloc[0]
        if isinstance(vector, pandas.Series) and (own := _labels(vector.index)) is not None:
            labels = own if labels is None else labels
            arguments[name] = vector.iloc[in_order(name, own, labels)]
    return labels
