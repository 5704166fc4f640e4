"""Seeded random plans that use every kind of instrument and policy."""

import random
from datetime import date, timedelta

import pandas as pd

from tests.planners.cash.bank import DAY_COUNTS, FIRST, LAST, records


def real_case(seed):
    """Two in three carry. One in four has a fixed cost or a smallest deal, on a few days so as to solve at once."""
    draw, carries, is_lumpy = random.Random(seed), seed % 3 > 0, seed % 4 == 3

    def day(low=0, high=86):
        return FIRST + timedelta(draw.randint(low, high))

    def instrument(name, kind, rate, **more):
        terms = {key.replace("_", " "): value for key, value in more.items()}
        return {"Instrument": name, "Type": kind, "Rate": rate, "Day count": draw.choice(DAY_COUNTS), **terms}

    base, soon = draw.choice([0.03, 0.03, -0.004]), {"Until": day(3, 9)}
    floating = {"Benchmark": "Base", "Floor": 0.0}
    instruments = [
        instrument("RCF", "revolving facility", base, Margin=0.015, Tenor="2w, 1m, 3m", Notice=3, Limit=900,
                   Commitment_fee=0.005, Repayment_cost=draw.choice([0, 1e-4]), **floating),
        instrument("Swingline", "credit line", base, Margin=0.025, Limit=300, Drawn_under="RCF", **floating),
        instrument("Overdraft", "overdraft", 0.08 if seed % 5 else 0.025, Limit=700,
                   Repayment_cost=draw.choice([0, 5e-4])),
        instrument("Slow line", "credit line", 0.04, Limit=60, Notice="2 business days", Committed="no"),
        instrument("Paper", "commercial paper", 0.035, Tenor="1m", Limit=200, Quoted_as="discount",
                   **({"Fixed_cost": 0.02, **soon} if is_lumpy else {})),
        instrument("Loan", "existing loan", base, Margin=0.02, **floating),
        instrument("Call", "call account", 0.015, Counterparty="A"),
        instrument("Fund", "money market fund", 0.022, Limit=400, Counterparty="B", Notice=draw.choice([None, "T+1"]),
                   Drawing_cost=draw.choice([0, 5e-5]), **({"Fixed_cost": 0.01, **soon} if is_lumpy else {})),
        instrument("Notice", "notice account", 0.03, Notice=f"{draw.choice([7, 32])}d", Counterparty="A"),
        instrument("Bills", "treasury bill", 0.029, Tenor="4w, 3m", Limit=300, Quoted_as="discount", Counterparty="C"),
    ]  # fmt: skip
    flows = [(day(), draw.uniform(-90, 90)) for _ in range(40)]
    flows += [
        (FIRST, 20),
        (day(12, 40), -draw.uniform(200, 900)),
        (LAST, draw.choice([-100, 900]) if carries else 1500),
    ]
    loan = {"Interest frequency": draw.choice(["monthly", "quarterly"]), "Instalment": 20}
    loan |= {"Instalment frequency": draw.choice(["monthly", "quarterly"]), "Rate": draw.choice([None, 0.05])}
    began, latest = date(2026, 12, 15), 150 if carries else 80
    due = date(2029, draw.randint(1, 12), 15) if carries else date(2027, 3, 15)
    done = [
        {"Instrument": "Loan", "Amount": 400, "Maturity": due, **loan},
        {"Instrument": "RCF", "Amount": 150, "Start": began, "Maturity": day(8, latest), "Rate": 0.05},
        {"Instrument": "Bills", "Amount": 50, "Start": began, "Maturity": day(8, latest), "Rate": 0.03},
        {"Instrument": "Swingline", "Amount": 40},
        {"Instrument": "Call", "Amount": 120},
        {"Instrument": "Fund", "Amount": 200},
        {"Instrument": "Notice", "Amount": 30},
    ]  # fmt: skip
    return {
        "forecast": pd.DataFrame(flows, columns=["Date", "Amount"]),
        "instruments": pd.DataFrame(instruments),
        "rate_changes": pd.DataFrame(
            [{"Instrument": "Base", "From": day(5), "Rate": base + draw.choice([-0.01, 0.01])}]
        ),
        "deals_done": pd.DataFrame(done),
        "counterparties": pd.DataFrame(
            {"Counterparty": ["A", "B", "C"], "Deposit limit": [900, None, None], "Maximum share": [None, 0.5, None]}
        ),
        "minimum_balances": pd.DataFrame([{"From": day(20, 40), "Until": day(41, 60), "Minimum balance": 70}]),
        "holidays": [day(1, 84)],
        "calendar": "London",
        "weekend_payments": draw.choice(["day before", "day after"]),
        "opening_cash": 300,
        "minimum_balance": 40,
        "minimum_liquidity": draw.choice([None, 500]),
        "maximum_share": draw.choice([None, 0.7]),
        "at_the_end": "carry" if carries else "repay",
    }


def expiring_case(seed):
    """With a facility that expires near the plan's end, a balance beside its limit, and a dated drawing on a line."""
    case, draw = real_case(seed), random.Random(seed)
    instruments, done = case["instruments"].set_index("Instrument"), records(case["deals_done"])
    instruments["Expiry"] = pd.Series({"RCF": LAST + timedelta(draw.randint(-5, 25))})
    instruments["Drawn"] = pd.Series({"Overdraft": 30.0})
    instruments.loc["Overdraft", "Limit"] = 2000
    done[1]["Maturity"] = min(done[1]["Maturity"], date(2027, 3, 15))
    done.append({"Instrument": "Slow line", "Amount": 25, "Start": date(2026, 12, 21), "Maturity": date(2027, 1, 21)})
    done[-1]["Rate"] = 0.045
    return case | {
        "instruments": instruments.reset_index(),
        "deals_done": pd.DataFrame(done),
        "minimum_liquidity": None,
    }
