"""What a portfolio may be chosen for."""

import math
from enum import StrEnum
from typing import Any, NamedTuple

from xlsolver.errors import ModelError, one_of
from xlsolver.finance.given import scalar
from xlsolver.matrix import Floats
from xlsolver.program import Status

_MOST_AVERSION = 1e6


class Aim(StrEnum):
    VARIANCE = "least variance"
    MEAN = "greatest mean"
    SHARPE = "greatest Sharpe ratio"
    QUADRATIC = "quadratic utility"
    EXPONENTIAL = "exponential utility"
    LOGARITHMIC = "logarithmic utility"
    POWER = "power utility"

    @property
    def is_utility(self) -> bool:
        return self.endswith("utility")

    @property
    def needs_aversion(self) -> bool:
        return self.is_utility and self is not Aim.LOGARITHMIC

    @classmethod
    def named(cls, text: str) -> "Aim | None":
        """By its own word, with or without those that go with it: Sharpe, or maximum Sharpe ratio."""
        words = text.casefold().replace("_", " ").replace("-", " ").split()
        aims = {_WORDS[word] for word in words if word in _WORDS}
        if len(aims) != 1:
            return None
        aim = aims.pop()
        allowed = {*_WORDS, *_FILLERS, *(_LEAST if aim is cls.VARIANCE else _GREATEST)}
        return aim if allowed.issuperset(words) else None


_WORDS = {aim.name.casefold(): aim for aim in Aim} | {
    "risk": Aim.VARIANCE,
    "volatility": Aim.VARIANCE,
    "return": Aim.MEAN,
    "log": Aim.LOGARITHMIC,
}
_FILLERS = ("ratio", "utility", "expected")
_LEAST, _GREATEST = ("least", "lowest", "min", "minimum"), ("greatest", "highest", "best", "max", "maximum")


class Goal(NamedTuple):
    aim: Aim
    floor: float | None
    """On the mean."""
    ceiling: float | None
    """On the standard deviation."""
    riskless_rate: float
    aversion: float


class Choice(NamedTuple):
    """A portfolio, with what is needed to prove it the best."""

    weights: Floats
    objective: float
    gradient: Floats
    """Of the objective, as one to be made greatest, less the cost of the ceiling on risk."""
    size: float
    """Of the largest term in the gradient, against which its rounding is judged."""
    risk_price: float = 0.0
    """The objective's gain for each unit that the ceiling rises."""
    unit: float = 1.0
    """What a unit of the gradient is in the objective."""


class NoPortfolio(Exception):
    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


def goal_of(goal: Any, min_mean: Any, max_risk: Any, riskless_rate: Any, risk_aversion: Any) -> Goal:
    aim = (Aim.VARIANCE if max_risk is None else Aim.MEAN) if goal is None else Aim.named(str(goal))
    if aim is None:
        raise ModelError(f'The goal is "{goal}". Give {one_of(Aim)}.')
    aversion = 1.0
    if risk_aversion is not None:
        if aim is Aim.LOGARITHMIC:
            scalar("risk_aversion", risk_aversion, 1, 1, f"That is always 1 in {aim}. Clear it, or choose {Aim.POWER}.")
        elif not aim.is_utility:
            scalar(
                "risk_aversion",
                risk_aversion,
                math.inf,
                cure=f"It plays no part in the {aim}. Clear it, or choose a utility as the goal.",
            )
        aversion = scalar(
            "risk_aversion", risk_aversion, 1 / _MOST_AVERSION, _MOST_AVERSION, "Give a number above 0, such as 3."
        )
    elif aim.needs_aversion:
        raise ModelError(f"The goal {aim} needs a risk aversion. Give one, such as 3: the higher, the more cautious.")
    return Goal(
        aim,
        None if min_mean is None else scalar("min_mean", min_mean),
        None if max_risk is None else scalar("max_risk", max_risk, 0, cure="A standard deviation cannot be negative."),
        scalar("riskless_rate", riskless_rate),
        aversion,
    )
