"""The limits that every fully invested portfolio keeps to: on each asset's weight, and on groups of assets."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from xlsolver.errors import ModelError
from xlsolver.finance.given import ScenarioMatrix, scalar
from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder
from xlsolver.modelling.piecewise import Affine, require, unknowns
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL

Groups = Mapping[Hashable, tuple[Sequence[Hashable], Any, Any]]
"""For each group: its assets, by label or position, and its least and greatest weight, or None."""


class WeightLimits:
    def __init__(self, market: ScenarioMatrix, lower: Any, upper: Any, groups: Groups | None) -> None:
        self._market = market
        self._lower, self._upper = market.by_asset("lower", lower, -math.inf), market.by_asset("upper", upper, math.inf)
        self._lower.refuse(
            self._lower.values > self._upper.values, "That is above the asset's greatest weight. Change one of the two."
        )
        self._groups = self._group_rows({} if groups is None else groups)
        self.group_keys = [("group", number) for number in range(len(self._groups))]

    def _group_rows(self, groups: Groups) -> list[tuple[str, Floats, int, float]]:
        assets, rows = list(self._market.assets), []
        places: dict[Hashable, int] = {
            place: place for place in range(len(assets)) if self._market.table.columns is None
        }
        places |= {asset: place for place, asset in enumerate(assets)}
        for name, (members, least, most) in _checked(groups).items():
            if strangers := [member for member in members if not isinstance(member, Hashable) or member not in places]:
                raise ModelError(f"The group {name} has {strangers[0]!r}, which is no asset. Use the columns' labels.")
            is_member = np.isin(np.arange(len(assets)), [places[member] for member in members]).astype(float)
            for side, relation, weight in ("minimum", AT_LEAST, least), ("maximum", AT_MOST, most):
                if weight is not None:
                    rows.append((f"{name} {side}", is_member, relation, scalar(f"The {side} of {name}", weight)))
        return rows

    def weights(self, built: Builder) -> Affine:
        """Adds the weights to a model, as the block "assets", with the rows that limit them."""
        weights = unknowns(built, "assets", list(map(str, self._market.assets)), self._lower.values, self._upper.values)
        require(built, "Fully invested", ["Fully invested"], weights.total(), EQUAL, 1.0)
        for key, (label, members, relation, weight) in zip(self.group_keys, self._groups, strict=True):
            require(built, key, [label], members @ weights, relation, weight)
        return weights


def _checked(groups: Any) -> Groups:
    try:
        return {name: (list(members), least, most) for name, (members, least, most) in groups.items()}
    except (AttributeError, TypeError, ValueError):
        raise ModelError(
            "groups must map each name to its assets, least weight and greatest weight: "
            '{"Shares": (["A", "B"], 0, 0.6)}.'
        ) from None
