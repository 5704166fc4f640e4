"""One book's corner of a model, so that many can share a builder."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlsolver.model import Labels
from xlsolver.modelling.builder import Builder, Places
from xlsolver.planners.cash.timeline import Period


class Scope:
    """Makes blocks with a place for each of some periods. Keys start with `key`, and labels with `prefix`."""

    def __init__(self, builder: Builder, periods: Sequence[Period], key: Hashable = (), prefix: str = "") -> None:
        self.builder, self.key, self.prefix, self._periods = builder, key, prefix, periods
        self.add, self.add_to_rhs = builder.add, builder.add_to_rhs
        self.blocks: list[tuple[Places, Places]] = []
        """Each block of variables, and its periods."""

    def variables(
        self,
        key: Hashable,
        label: str,
        periods: Places,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        *,
        whole: bool = False,
        ending: str = "",
    ) -> Places:
        places = self.builder.variables((self.key, key), self._labels(label, periods, ending), lower, upper, 0.0, whole)
        self.blocks.append((places, periods))
        return places

    def rows(
        self, key: Hashable, label: str, periods: Places, relation: int, rhs: ArrayLike = 0.0, ending: str = ""
    ) -> Places:
        return self.builder.rows((self.key, key), self._labels(label, periods, ending), relation, rhs)

    def _labels(self, label: str, periods: Places, ending: str) -> Labels:
        def spell() -> list[str]:
            return [f"{self.prefix}{label} {self._periods[at]}{ending}" for at in np.asarray(periods).tolist()]

        return Labels(len(periods), spell)
