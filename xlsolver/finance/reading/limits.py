"""A portfolio's position and group limits, from the Assets and Groups tables."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from xlsolver.finance.given import Given
from xlsolver.finance.headers import ASSETS, GROUPS
from xlsolver.finance.reading.sheet import RiskSheet
from xlsolver.finance.weight_limits import Groups


def weight_bounds(cells: RiskSheet) -> tuple[Given, Given]:
    rows = cells.asset_rows("Minimum", "Maximum", "Group")

    def bounds(column: str, blank: float) -> Given:
        entries = [rows[name][column] if name in rows else None for name in cells.asset_names]
        values = [blank if entry is None else cells.weight(entry, blank) for entry in entries]
        return Given(
            column,
            np.array(values),
            lambda place: entry.where if (entry := entries[place]) else f"The default {column}",
        )

    return bounds("Minimum", 0.0), bounds("Maximum", math.inf)


def weight_groups(cells: RiskSheet) -> Groups:
    entries, members = cells.entries, dict[str, list[Hashable]]()
    for asset, row in cells.asset_rows().items():
        group = entries.name(row["Group"], may_be_blank=True)
        members.setdefault(next((name for name in members if name.casefold() == group.casefold()), group), []).append(
            asset
        )
    rows, groups = cells.rows(GROUPS), dict[Hashable, tuple[Sequence[Hashable], Any, Any]]()
    entries.unique_names([row["Group"] for row in rows])
    for row in rows:
        if name := entries.member(row["Group"], list(filter(None, members)), ASSETS.name):
            least, most = (
                None if row[side].is_blank else cells.weight(row[side], 0.0) for side in ("Minimum", "Maximum")
            )
            groups[name] = members[name], least, most
    return groups
