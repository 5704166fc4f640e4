"""The headers and labels under which people keep notes and identifiers: the one list of them."""

import re

from xlsolver.tables.specs import Vocabulary

REMARKS = Vocabulary(
    "Note|Notes|Comment|Comments|Description|Details|Item|Narrative|Remarks|Reference|Ref|Category|Name|ID|ISIN|No|#"
)
IF_BESIDE_THE_POINT = 'If it has no bearing on the model, type "Note:" in front of it.'
MOST_OFFERED = 10
"""A longer list of the known columns or settings would bury the note that it is in."""

_SET_ASIDE = re.compile(r"\s*notes?\s*:", re.IGNORECASE)


def is_set_aside(text: str) -> bool:
    """The user has said that this is beside the point, whatever it looks like."""
    return bool(_SET_ASIDE.match(text))


def is_remark(text: str) -> bool:
    return is_set_aside(text) or bool(text.strip() and REMARKS.find(text))
