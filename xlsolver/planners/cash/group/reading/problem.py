"""From the planner's tables to a checked group problem."""

import math
from collections.abc import Mapping
from dataclasses import replace

from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.planners.cash.group.reading.accounts import Register
from xlsolver.planners.cash.group.reading.curves import CurveMaker, routes, with_arbitrages_named
from xlsolver.planners.cash.group.reading.flows import GroupFlows
from xlsolver.planners.cash.group.reading.loans import LoanReader
from xlsolver.planners.cash.group.reading.openings import Openings
from xlsolver.planners.cash.group.reading.quotes import Pair, QuoteReader
from xlsolver.planners.cash.group.reading.shared import counterparty_limits, shared_facilities
from xlsolver.planners.cash.group.reading.split import Split
from xlsolver.planners.cash.group.terms import Account, GroupProblem
from xlsolver.planners.cash.headers import COUNTERPARTIES, LOANS
from xlsolver.planners.cash.reading.problem import problem_of
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs


class GroupReader:
    """Making one reads the accounts and the forecast, and raises ModelError on a fault. `problem` reads the rest."""

    def __init__(self, inputs: Inputs, entries: Entries) -> None:
        self._inputs, self._entries = inputs, entries
        self.flows = GroupFlows(inputs, entries)
        self.register = Register(inputs, self.flows.tags, entries)
        self.openings = Openings(inputs, self.register, entries)
        forecast = self.flows.place(self.register)
        self._split = Split(inputs, self.register, entries)
        if forecast is None or entries.faults:
            raise ModelError(*entries.faults.messages)
        self.forecast = forecast
        if not self.register.accounts:
            self.register.accounts[Account("", "")] = None
        self.flows.check_all_have_flows(self.register)
        self.openings.complete(self.flows)
        self._split.deal_out(self.flows)
        self.reporting = self._reporting()
        entries.faults.raise_any()

    def _reporting(self) -> str:
        setting, first = self._inputs.setting("Reporting currency"), self.register.currencies[0]
        if not setting.is_blank and first:
            return self.register.currency(setting)
        if len(self.register.currencies) > 1:
            note(f'The group is reported in {first}. For another currency, add the setting "Reporting currency".')
        return first

    def problem(self) -> GroupProblem:
        """With the flows that belong to no scenario."""
        inputs, entries, register, reporting = self._inputs, self._entries, self.register, self.reporting
        for row in (*inputs.rows(LOANS), *inputs.rows(COUNTERPARTIES)):
            if not row["Currency"].is_blank and reporting:
                register.currency(row["Currency"])
        pairs = QuoteReader(inputs, self.forecast, reporting, entries).read() if len(register.first_use) > 1 else []
        found = routes(pairs, reporting, register.first_use, entries)
        entries.faults.raise_any()
        problems = {account: self._problem_of(account, found[account.currency]) for account in register.accounts}
        maker, lending = (
            CurveMaker(problems, reporting, entries),
            LoanReader(inputs, register, self.forecast.timeline, entries),
        )
        curves = {currency: maker.curve(route) for currency, route in found.items()}
        for pair in (pair for pair in pairs if not any(pair is used for route in found.values() for used in route)):
            maker.check_spare(pair, curves)
        allowed = inputs.setting("Open position limit")
        problem = GroupProblem(
            problems,
            reporting,
            curves,
            [*lending.loans(), *lending.pools(self.openings.trapped)],
            [
                *shared_facilities(self._split, problems, entries),
                *(() if self._split.is_alone else counterparty_limits(inputs, register, problems, reporting, entries)),
            ],
            self.openings.trapped,
            0.0 if allowed.is_blank or str(allowed.value).casefold() == "none" else entries.limit(allowed),
        )
        entries.faults.raise_any()
        return with_arbitrages_named(problem, found)

    def _problem_of(self, account: Account, route: list[Pair]) -> CashProblem:
        settings, entries = dict(self.openings.settings.get(account, {})), self._entries
        if not (smallest := self._inputs.setting("Smallest deal")).is_blank:
            settings["Smallest deal"] = smallest._replace(value=entries.amount(smallest) * _spot(route, self.reporting))
        opening = entries.number(settings.get("Opening cash", Entry(None, "")), 0.0)
        flows = [
            math.fsum(line.amount for line in own if (line.entity, line.currency) == account and not line.scenario)
            for own in self.forecast.lines
        ]
        forecast = self.forecast._replace(flows=flows, opening=opening)
        return problem_of(self._split.inputs_of(account, settings), forecast, entries)[0]


def _spot(route: list[Pair], start: str) -> float:
    rate = 1.0
    for pair in route:
        rate *= pair.quotes[0].rate ** (1 if start == pair.base else -1)
        start = pair.counter if start == pair.base else pair.base
    return rate


def with_flows(problem: GroupProblem, flows: Mapping[Account, list[float]]) -> GroupProblem:
    return replace(problem, accounts={at: replace(own, flows=flows[at]) for at, own in problem.accounts.items()})
