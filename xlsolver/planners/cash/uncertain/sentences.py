"""A plan for several scenarios in the treasurer's words."""

import math

from xlsolver.planners.cash.group.sentences import closing, listed, on_the_search, trouble
from xlsolver.planners.cash.uncertain.results import UncertainTables


def until(tables: UncertainTables) -> str:
    review = tables.outlook.review
    return f"before {tables.periods[review]}" if review < len(tables.periods) else "to the plan's end"


def on_knowledge(tables: UncertainTables) -> str:
    """What the plan takes to be known, and when."""
    review = tables.outlook.review
    if review >= len(tables.periods):
        return "The Review date is after the plan, so every deal is the same in all scenarios."
    return (
        f"Deals {until(tables)} are the same in all scenarios. From {tables.periods[review]} on, the plan assumes that "
        "you know which scenario holds, with every flow to the end. You will know less than that, so the later deals "
        "and the expected result are on the hopeful side: plan again at the review."
    )


def on_funding(tables: UncertainTables) -> str:
    count, tolerance, risk = len(tables.outlook.cases), tables.outlook.tolerance, tables.risk
    if tolerance is None or risk is None or not risk.shortfalls.any():
        which = {1: "the one scenario", 2: "both scenarios"}.get(count, f"all {count:,} scenarios")
        return f"These deals can be funded in {which}."
    short = risk.shortfalls > 0
    return (
        f"With these deals, {int(short.sum()):,} of the {count:,} scenarios fall short, with a probability of "
        f"{risk.probabilities[short].sum():.1%}. In the worst {100 * (1 - tolerance.confidence):.3g}% of outcomes the "
        f"shortfall averages no more than the limit of {tolerance.limit:,.2f}. It is charged at the Shortfall rate "
        "or, with none, at twice the highest rate in the plan."
    )


def on_base_plan(tables: UncertainTables) -> str:
    risk, base = tables.risk, tables.outlook.base.name
    if risk is None or risk.base_plan is None:
        return f"{base} has no plan of its own to compare with."
    lead = f"The plan for {base} alone closes with {risk.base_plan.closing_position:,.2f} if that comes true."
    if math.isfinite(risk.price_of_safety):
        lead += f" The price of safety is what this plan then gives up: {risk.price_of_safety:,.2f}."
    if risk.failures is None:
        return f"{lead} Where its first deals would fail was not found."
    if not risk.failures:
        return f"{lead} Its first deals could be funded in every scenario too."
    (case, period, peak), share = risk.failures[0], math.fsum(each.case.probability for each in risk.failures)
    return (
        f"{lead} Its first deals could not be funded in {len(risk.failures):,} of the scenarios, with a probability of "
        f"{share:.1%}. The worst is {case.name}: short from {tables.periods[period]}, by up to {peak:,.2f}."
    )


def report(tables: UncertainTables) -> list[str]:
    if not tables.plan.is_funded:
        return [*trouble(tables), *on_the_search(tables)]
    lines = listed(tables.dealing.to_do)
    deals = f"To do {until(tables)}:" if lines else f"No deal is needed {until(tables)}."
    opening = [closing(tables, "Expected closing"), *on_the_search(tables), deals]
    return [*opening, *lines, on_funding(tables), on_knowledge(tables), on_base_plan(tables)]
