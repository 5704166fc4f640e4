"""What a plan for several scenarios starts from."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.matrix import Floats
from xlsolver.planners.cash.group.terms import Case


class Tolerance(NamedTuple):
    """How far scenarios may fall short. A scenario's shortfall is its largest in any period."""

    limit: float
    """On the mean shortfall of the worst scenarios, which is its CVaR."""
    confidence: float
    """The worst are those beyond this share of the probability."""
    rate: Floats
    """What a unit of shortfall costs from each period to the next."""


class Outlook(NamedTuple):
    cases: Sequence[Case]
    """They differ only in their flows."""
    base: Case
    """What would be planned for alone. Where the cases are drawn around it, it is none of them."""
    review: int
    """The first period whose deals may differ between the cases."""
    tolerance: Tolerance | None = None
    """With none, every case must be funded."""
