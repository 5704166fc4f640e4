"""From the planner's tables to the cases that a plan must meet."""

from collections.abc import Mapping

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.notes import note
from xlsolver.planners.cash.extent import note_idle_settings, refuse_idle_draws
from xlsolver.planners.cash.group import paces
from xlsolver.planners.cash.group.formulation import GroupFormulation
from xlsolver.planners.cash.group.reading.problem import GroupReader, with_flows
from xlsolver.planners.cash.group.terms import Account, Case, GroupProblem
from xlsolver.planners.cash.headers import PAST_ERRORS
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.rates import LIKELY_RATE
from xlsolver.planners.cash.terms import CashProblem
from xlsolver.planners.cash.timeline import ONE_PERIOD, Dated, Per
from xlsolver.planners.cash.uncertain.draws import MOST_SCENARIOS, Draws
from xlsolver.planners.cash.uncertain.formulation import UncertainFormulation
from xlsolver.planners.cash.uncertain.scenarios import Scenario, ScenarioReader
from xlsolver.planners.cash.uncertain.terms import Outlook, Tolerance
from xlsolver.planners.day_counts import DayCount
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Inputs

MOST_BALANCES = 500_000
"""Scenarios times accounts times periods."""

_USUAL_CONFIDENCE, _PENALTY = 0.95, 2.0


def read_formulation(inputs: Inputs, faults: Faults) -> tuple[GroupFormulation | CashProblem, Forecast]:
    """One account under one forecast is a plain problem."""
    entries = Entries(inputs, faults)
    reader = GroupReader(inputs, entries)
    scenarios, base = ScenarioReader(inputs, reader.flows, reader.forecast, entries).read()
    refuse_idle_draws(inputs, faults)
    faults.raise_any()
    if inputs.rows(PAST_ERRORS) or scenarios[1:]:
        return UncertainFormulation(_outlook(inputs, reader, scenarios, base, entries)), reader.forecast
    if not scenarios:
        note_idle_settings(inputs)
    elif not (limit := inputs.setting("Shortfall limit")).is_blank and limit.value:
        note(f"{limit.where} is not used: with one scenario, that one must be funded.", limit.cell)
    problem = _case(next(iter(scenarios), base), reader.problem()).problem
    if len(problem.accounts) == len(problem.curves) == 1:
        return next(iter(problem.accounts.values())), reader.forecast
    return GroupFormulation([Case("", 1.0, problem)]), reader.forecast


def _case(scenario: Scenario, problem: GroupProblem) -> Case:
    flows = {account: [0.0] * problem.count for account in problem.accounts}
    for period, line in (each for each in scenario.lines if each.line.amount):
        flows[Account(line.entity, line.currency)][period] += line.amount
    return Case(scenario.name, scenario.probability, with_flows(problem, flows))


def _outlook(
    inputs: Inputs, reader: GroupReader, scenarios: list[Scenario], base: Scenario, entries: Entries
) -> Outlook:
    """With past errors, each scenario has draws around it, in proportion to its probability."""
    problem, forecast = reader.problem(), reader.forecast
    draws = Draws(inputs, reader.register, forecast, entries) if inputs.rows(PAST_ERRORS) else None
    review, tolerance = _review(inputs, forecast, entries), _tolerance(inputs, problem, entries)
    count = max(len(scenarios), draws.count if draws else 0)
    if count > MOST_SCENARIOS or count * len(problem.accounts) * problem.count > MOST_BALANCES:
        entries.faults.add(
            f"{count:,} scenarios of {len(problem.accounts) * problem.count:,} balances each are past the limits of "
            f"{MOST_SCENARIOS:,} scenarios and {MOST_BALANCES:,} balances in all. Take fewer, or set an earlier End "
            "date."
        )
    entries.faults.raise_any()
    cases = [_case(each, problem) for each in scenarios or [base]]
    if draws is not None:
        drawn, around, cases = [max(round(case.probability * draws.count), 1) for case in cases], cases, []
        for case, own in zip(around, drawn, strict=True):
            label = f"{case.name}, draw" if scenarios[1:] else "Draw"
            cases += [
                Case(f"{label} {number}", case.probability / own, _with_errors(case.problem, added))
                for number, added in enumerate(draws.take(own), 1)
            ]
    return Outlook(cases, _case(base, problem), review, tolerance)


def _with_errors(problem: GroupProblem, added: Mapping[Account, Floats]) -> GroupProblem:
    return with_flows(problem, {at: (added[at] + own.flows).tolist() for at, own in problem.accounts.items()})


def _review(inputs: Inputs, forecast: Forecast, entries: Entries) -> int:
    entry, periods = inputs.setting("Review date"), forecast.timeline.periods
    if entry.is_blank:
        note(
            f"No Review date is given, so only the deals of {periods[0]} are the same in every scenario. If it takes "
            'longer to learn which holds, add the setting "Review date".',
            entry.cell,
        )
        return 1
    if (period := forecast.period(entry, entries)) is not None and period < 1:
        entries.refuse(entry, f"Type when you will know which scenario holds, which must be after {periods[0]}.")
    return min(period or 1, len(periods))


def _tolerance(inputs: Inputs, problem: GroupProblem, entries: Entries) -> Tolerance | None:
    limit, confidence, rate = map(inputs.setting, ("Shortfall limit", "Shortfall confidence", "Shortfall rate"))
    if not (most := entries.amount(limit, 0.0)):
        return None
    share = entries.number(confidence, _USUAL_CONFIDENCE)
    share /= 100 if 50 <= share < 100 else 1
    if share < 0.5 or share >= 1:
        entries.refuse(confidence, "Type a share from 50% to below 100%, such as 95% for the worst 5% of scenarios.")
    timeline = problem.timeline
    dearest = paces.highest(problem.accounts.values(), timeline)
    if rate.is_blank:
        return Tolerance(most, share, _PENALTY * dearest)
    if not isinstance(timeline, Dated) and not timeline.per_year:
        entries.refuse(rate, 'That is a rate for a year. Add the setting "Periods per year".')
        return None
    years = timeline.schedule(ONE_PERIOD, Per.YEAR, DayCount.ACT_360).span
    interest = entries.rate(rate, [rate], 2 * LIKELY_RATE[Per.YEAR]) * years
    if np.sum(interest) < np.sum(dearest) * (1 - 1e-9):
        entries.refuse(
            rate,
            f"Falling short would then be cheaper than dealing. Type at least {np.sum(dearest) / np.sum(years):.3%}, "
            "or clear it.",
        )
    return Tolerance(most, share, interest)
