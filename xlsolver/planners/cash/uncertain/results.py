"""The results of a plan for several scenarios as tables. Its deals are those before the review, which all share."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from xlsolver.errors import ModelError, one_of
from xlsolver.matrix import Floats
from xlsolver.modelling.result_table import Field, ResultTable, money
from xlsolver.planners.cash.answer.overview import lowest
from xlsolver.planners.cash.group.dealing_tables import DealingTables
from xlsolver.planners.cash.group.plan import GroupPlan
from xlsolver.planners.cash.group.results import GroupTables
from xlsolver.planners.cash.report.tables import Figure
from xlsolver.planners.cash.uncertain.risk import Risk, quantile, tail_mean
from xlsolver.planners.cash.uncertain.terms import Outlook

FAN = {"lowest": 0.0, "5th_percentile": 0.05, "25th_percentile": 0.25, "median": 0.5}
FAN |= {"75th_percentile": 0.75, "95th_percentile": 0.95, "highest": 1.0}
_SCENARIO = (Field("scenario", "Scenario"), Field("probability", "Probability", "0.0%"))
_OF_ONE_FORECAST = ("balances", "accounts", "group")
_LATER = ("actions", "deals", "transfers", "conversions")


class UncertainTables(GroupTables):
    names = (*GroupTables.names, "scenarios", "liquidity", "base_plan_failures")

    def __init__(self, plan: GroupPlan, outlook: Outlook) -> None:
        super().__init__(plan)
        self.outlook, self.risk = outlook, Risk(plan, outlook) if plan.ledgers else None

    @cached_property
    def dealing(self) -> DealingTables:
        return DealingTables(self.problem, self.plan.solution, next(iter(self.plan.ledgers), None), self.outlook.review)

    def in_scenario(self, number: int) -> DealingTables:
        return DealingTables(self.outlook.cases[number].problem, self.plan.solution, self.plan.ledgers[number])

    @cached_property
    def in_each(self) -> list[DealingTables]:
        return [self.in_scenario(number) for number in range(len(self.plan.ledgers))]

    def table(self, name: str) -> ResultTable:
        """Balances differ between scenarios, so their tables have every scenario's rows."""
        return self._by_scenario(name) if name in _OF_ONE_FORECAST else super().table(name)

    def of_scenario(self, name: str, scenario: str) -> ResultTable:
        names, own = [case.name for case in self.outlook.cases], (*_LATER, *_OF_ONE_FORECAST)
        if scenario not in names or name not in own:
            raise ModelError(f"Ask for {one_of(own)}, in a scenario such as {one_of(names[:6])}.")
        found: ResultTable = getattr(self.in_each[names.index(scenario)] if self.in_each else self.dealing, name)
        return found

    def _by_scenario(self, name: str) -> ResultTable:
        pairs = zip(self.outlook.cases, self.in_each, strict=False)
        rows = [(case.name, *row) for case, dealing in pairs for row in getattr(dealing, name).rows]
        return ResultTable([_SCENARIO[0], *getattr(self.dealing, name).columns], rows)

    @cached_property
    def figures(self) -> list[Figure]:
        if (risk := self.risk) is None:
            return []
        name, least = "net position" if self.problem.carries else "cash", lowest(risk.liquidity.min(axis=0))
        found = [Figure("peak_shortfall", "Peak shortfall", float(risk.shortfalls.max()))]
        if self.plan.is_funded:
            found = [
                Figure("closing_position", f"Expected closing {name}", self.plan.solution.objective),
                Figure("lowest_closing_position", f"Lowest closing {name}", float(risk.closings.min())),
                Figure("price_of_safety", "Price of safety", risk.price_of_safety),
            ]
            if tolerance := self.outlook.tolerance:
                cvar = tail_mean(risk.shortfalls, risk.probabilities, tolerance.confidence)
                found.append(
                    Figure("shortfall_cvar", f"CVaR of the shortfall at {100 * tolerance.confidence:g}%", cvar)
                )
        return [
            *found,
            Figure("least_liquidity", "Least liquidity", least.amount, self.periods[least.period]),
            *(
                Figure(f"facility_needed_{at}", f"Facility needed at {at}%", risk.facility_needed(at / 100))
                for at in (95, 99)
            ),
        ]

    def summary(self) -> dict[str, Any]:
        if self.risk is None:
            return super().summary()
        outlook = self.outlook
        review = self.periods[outlook.review] if outlook.review < len(self.periods) else None
        return super().summary() | {"review_date": review, "worst_scenario": outlook.cases[self.risk.worst].name}

    @cached_property
    def scenarios(self) -> ResultTable:
        columns = money(
            closing_position="Closing position",
            least_liquidity="Least liquidity",
            facility_needed="Facility needed",
            shortfall="Shortfall",
        )
        risk, rows = self.risk, []
        if risk is not None:
            closings = risk.closings if self.plan.is_funded else math.nan * risk.closings
            figures = np.c_[closings, risk.liquidity.min(axis=1), risk.needs, risk.shortfalls].tolist()
            rows = [(case.name, case.probability, *own) for case, own in zip(self.outlook.cases, figures, strict=True)]
        return ResultTable([*_SCENARIO, *columns], rows)

    @cached_property
    def fan(self) -> dict[str, Floats]:
        """Percentiles of each period's liquidity."""
        if (risk := self.risk) is None:
            return {}
        found = {key: quantile(risk.liquidity, risk.probabilities, share) for key, share in FAN.items()}
        return found | {"highest": risk.liquidity.max(axis=0)}

    @cached_property
    def liquidity(self) -> ResultTable:
        columns = [Field("period", "Period"), *money(**{key: key.replace("_", " ").capitalize() for key in FAN})]
        levels = [each.tolist() for each in self.fan.values()]
        return ResultTable(columns, list(zip(self.periods, *levels, strict=True)) if levels else [])

    @cached_property
    def base_plan_failures(self) -> ResultTable:
        found = (self.risk.failures if self.risk else None) or ()
        return ResultTable(
            [*_SCENARIO, Field("period", "First short in"), *money(amount="Short by up to")],
            [(case.name, case.probability, self.periods[period], peak) for case, period, peak in found],
        )

    def details(self) -> dict[str, Any]:
        """Each scenario's record has all its deals, the later ones too."""

        def scenarios() -> list[dict[str, Any]]:
            pairs = zip(self.scenarios.records(), self.in_each, strict=True)
            return [row | {name: getattr(dealing, name).records() for name in _LATER} for row, dealing in pairs]

        return super().details() | {"scenarios": scenarios}
