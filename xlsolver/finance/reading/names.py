"""What a risk model knows by name, so that figures against those names elsewhere are not passed over."""

from collections.abc import Collection, Mapping

from xlsolver.finance.headers import GROUPS
from xlsolver.finance.reading.grids import LabelledGrid
from xlsolver.tables import looks
from xlsolver.tables.reader import how_to_head
from xlsolver.tables.strays import Names

_SUBJECTS = ("weight", "position", "holding", "allocation", "asset", "gewicht", "poids", "peso")
_GROUP_CURE = (
    how_to_head("Groups", "Group, Minimum and Maximum") + " Each asset's group goes in the Assets table, under Group."
)


def currency_names(matrices: Mapping[str, LabelledGrid]) -> list[Names]:
    """Other quotes may be the asks, unless the model has those."""
    quoted = {text.casefold() for matrix in matrices.values() for text in matrix.header.texts[1:] if text}
    cure = "To use its figures, type Bid or Ask in the top left cell, and keep one table of each."
    return [Names(quoted, () if "Ask" in matrices else (looks.quotes,), cure)]


def asset_names(assets: Collection[str], groups: Collection[str], takes_limits: bool) -> list[Names]:
    if not takes_limits:
        return [Names(assets, (), "This model takes no limits on holdings.", [GROUPS.columns])]
    weights, columns = (looks.weight_limits,), [GROUPS.columns]
    return [
        Names(assets, weights, how_to_head("Assets", "Asset, Minimum and Maximum"), columns, _SUBJECTS),
        Names(groups, weights, _GROUP_CURE, columns),
    ]
