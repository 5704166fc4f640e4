"""Seeded random groups, and their banks, which replay each account's deals. They share no code with the planner."""

import math
import random
from collections import defaultdict
from datetime import timedelta

import pandas as pd
import pytest

from tests.planners.cash.bank import FIRST, LAST, Bank, months_on, records

SPOTS = {"EUR": 1.0, "USD": 1.1, "JPY": 160.0}
RATES = {"EUR": 0.02, "USD": 0.04, "JPY": 0.001}
PARENT = ("Parent", "EUR")
DEALING = [PARENT, ("Parent", "USD"), ("US", "USD"), ("Japan", "JPY"), ("Stuck", "USD")]
POOLED = ("Shop", "EUR")
SPREAD, TRAPPED = 3e-4, 150
SCENARIOS = {"Base": 0.6, "Poor": 0.3, "Good": 0.1}


def random_group(seed, scenarios=False):
    """With `scenarios`, some lines of the forecast belong to one of them."""
    draw = random.Random(seed)

    def day(low=0, high=86):
        return FIRST + timedelta(draw.randint(low, high))

    def line(account, when, amount, scenario=None):
        named = {"Scenario": scenario} if scenarios else {}
        return {"Date": when, **_tags(account), "Amount": amount * SPOTS[account[1]], **named}

    flows, instruments, opening = [], [], []
    for account in (*DEALING, POOLED):
        size, rate = SPOTS[account[1]], RATES[account[1]]
        flows += [line(account, day(), draw.uniform(-90, 90)) for _ in range(12)]
        flows += [line(account, day(5, 40), draw.choice([-250, 200])), line(account, LAST, 900)]
        for name, sign in (("Poor", -1), ("Good", 1)) * scenarios:
            flows += [line(account, day(0 if account in (PARENT, POOLED) else 14), sign * 40, name) for _ in range(3)]
        opening.append({**_tags(account), "Opening cash": draw.uniform(100, 400) * size, "Minimum balance": 10 * size})
        own = [
            {"Instrument": "Call", "Type": "call account", "Rate": rate - draw.uniform(0, 0.01), "Counterparty": "A"},
            {"Instrument": "Fixed", "Type": "term deposit", "Rate": rate, "Tenor": "2w, 1m", "Counterparty": "B"},
            {"Instrument": "Overdraft", "Type": "overdraft", "Rate": rate + 0.06, "Limit": 900 * size},
        ]
        instruments += [row | _tags(account) for row in own if account != POOLED]
    opening[DEALING.index(("Stuck", "USD"))]["Trapped"] = TRAPPED
    facility = {"Type": "credit line", "Counterparty": "C"}
    instruments += [
        {"Instrument": "RCF", **_tags(PARENT), **facility, "Rate": 0.04, "Limit": 120, "Commitment fee": 0.004},
        {"Instrument": "RCF in USD", **_tags(("US", "USD")), **facility, "Rate": 0.055, "Drawn under": "RCF"},
    ]
    loans = [("Parent", "US", "USD", 150), ("US", "Parent", "USD", 100), ("Parent", "Japan", "EUR", 120)]
    loans += [("Japan", "Parent", "JPY", 20_000), ("Stuck", "Parent", "USD", 400)]
    pool = draw.choice(["physical", "notional"])
    return {
        "forecast": pd.DataFrame(flows),
        "instruments": pd.DataFrame(instruments).assign(**{"Day count": "ACT/360"}),
        "opening_balances": pd.DataFrame(opening),
        "intercompany_loans": pd.DataFrame(
            [(*loan, draw.uniform(0, 0.05), draw.choice([0, 1e-4]), draw.choice([0, 20])) for loan in loans],
            columns=["Lender", "Borrower", "Currency", "Limit", "Rate", "Transfer cost", "Outstanding"],
        ).assign(**{"Day count": "ACT/360"}),
        "pools": pd.DataFrame([{"Pool": "Euro", "Type": pool, **_tags(each)} for each in (PARENT, POOLED)]),
        "exchange_rates": pd.DataFrame(
            {"Currency pair": f"EUR/{code}", "Date": when, "Exchange rate": mid(code, when), "Spread": SPREAD}
            for code in ("USD", "JPY")
            for when in (FIRST, LAST)
        ),
        "counterparties": pd.DataFrame({"Counterparty": ["A", "B", "C"], "Deposit limit": [900, 500, None]}),
        "reporting_currency": "EUR",
        "start_date": FIRST,
        "at_the_end": draw.choice(["repay", "carry"]),
    } | (
        {"scenarios": pd.DataFrame(SCENARIOS.items(), columns=["Scenario", "Probability"]), "review_date": day(7, 11)}
        if scenarios
        else {}
    )


def _tags(account):
    return dict(zip(("Entity", "Currency"), account, strict=True))


def mid(code, day):
    """Units for one euro. The forward rates make up for the difference in interest."""
    return SPOTS[code] * math.exp((RATES[code] - RATES["EUR"]) * (day - FIRST).days / 360)


def bought(sell, buy, day):
    """What one unit buys, by way of the euro."""
    euros = 1 / (mid(sell, day) * (1 + SPREAD * (sell != "EUR")))
    return euros * mid(buy, day) * (1 - SPREAD * (buy != "EUR"))


class _Account(Bank):
    """It keeps what is outstanding each day, for the limits that it shares."""

    def __init__(self, case):
        super().__init__(case)
        self.daily, self.drawn_elsewhere, self.today = {}, defaultdict(float), FIRST

    def undrawn(self, name, owed):
        return super().undrawn(name, owed) - self.drawn_elsewhere[self.today] * (name == "RCF")

    def check_limits(self, day, cash):
        self.today, self.daily[day] = day, self.outstanding(day)
        super().check_limits(day, cash)


class GroupBank:
    def __init__(self, case, scenario=None):
        self.case, self.carries = case, case["at_the_end"] == "carry"
        lines = [row for row in records(case["forecast"]) if row.get("Scenario", scenario) == scenario]
        self.banks = {}
        for row in records(case["opening_balances"]):
            account = row["Entity"], row["Currency"]
            self.banks[account] = _Account(
                {
                    "forecast": pd.DataFrame([line for line in lines if _account(line) == account]),
                    "instruments": _own(case["instruments"], account),
                    **dict.fromkeys(("rate_changes", "deals_done", "counterparties"), pd.DataFrame()),
                    "holidays": [],
                    "opening_cash": row["Opening cash"],
                    "minimum_balance": row["Minimum balance"],
                    "at_the_end": case["at_the_end"],
                }
            )
        self.calendar = self.banks[PARENT]
        self.days = [day for step in range(87) if (day := FIRST + timedelta(step)).weekday() < 5]
        self.moved = defaultdict(lambda: defaultdict(float))
        """Into each account on each day, from outside it."""
        self.lent = defaultdict(dict)

    def replay(self, deals, transfers, conversions):
        """The closing position in euros. Fails if a payment is missed or any limit is broken."""
        transfers = records(transfers)
        for loan in records(self.case["intercompany_loans"]):
            self._lend(loan, transfers)
        self._pool(transfers)
        assert not transfers, "only the listed loans and pools move cash"
        for row in records(conversions):
            assert row["amount_bought"] == pytest.approx(
                row["amount_sold"] * bought(row["sell"], row["buy"], row["date"])
            )
            self.moved[row["entity"], row["sell"]][row["date"]] -= row["amount_sold"]
            self.moved[row["entity"], row["buy"]][row["date"]] += row["amount_bought"]
        for account in self.moved.keys() - self.banks.keys():
            assert max(map(abs, self.moved[account].values())) < 1e-6, "with no account, nothing is held overnight"
        closing = defaultdict(float)
        for account, bank in reversed(self.banks.items()):
            if account == PARENT:
                for day, owed in self.banks["US", "USD"].daily.items():
                    bank.drawn_elsewhere[day] = owed["RCF in USD"] / mid("USD", day)
            bank.flows.update(self.moved[account])
            closing[account[1]] += bank.replay(deals[(deals.entity == account[0]) & (deals.currency == account[1])])
        self._check_counterparties()
        self._check_trapped()
        return sum(
            amount * (bought(code, "EUR", LAST) if amount > 0 else 1 / bought("EUR", code, LAST))
            for code, amount in closing.items()
        )

    def _pay(self, sender, receiver, day, amount, cost=0.0):
        self.moved[sender][day] -= amount + cost * abs(amount)
        self.moved[receiver][day] += amount

    def _lend(self, loan, transfers):
        """The bank works out the interest itself, and the plan must list the same."""
        lender, borrower = ((loan[end], loan["Currency"]) for end in ("Lender", "Borrower"))
        owed, due = loan["Outstanding"], defaultdict(float)
        for day in self.days:
            lent = _take(transfers, day, "Lend", lender, borrower)
            repaid = _take(transfers, day, "Repay", borrower, lender)
            assert _take(transfers, day, "Pay interest", borrower, lender) == pytest.approx(due[day], abs=1e-5)
            self._pay(lender, borrower, day, lent, loan["Transfer cost"])
            self._pay(borrower, lender, day, repaid, loan["Transfer cost"])
            self._pay(borrower, lender, day, due[day])
            self.lent[lender[0]][day] = owed = owed + lent - repaid
            assert -1e-6 <= owed <= loan["Limit"] + 1e-6
            if day < LAST:
                tomorrow = self.calendar.due(day, "1d")
                month_end = self.calendar.roll(months_on(tomorrow.replace(day=1), 1) - timedelta(1), -1)
                due[month_end] += owed * loan["Rate"] * (tomorrow - day).days / 360
        assert self.carries or abs(owed) < 1e-6

    def _pool(self, transfers):
        """A physical pool's sweeps are listed. A notional one moves nothing, and only its total counts."""
        member, flows = self.banks[POOLED], defaultdict(float)
        flows[FIRST] = member.case["opening_cash"] - member.case["minimum_balance"]
        for row in records(member.case["forecast"]):
            flows[member.roll(row["Date"])] += row["Amount"]
        for day, flow in flows.items():
            self._pay(POOLED, PARENT, day, flow)
            if self.case["pools"]["Type"][0] == "physical":
                swept = _take(transfers, day, "Sweep", POOLED, PARENT) - _take(transfers, day, "Sweep", PARENT, POOLED)
                assert swept == pytest.approx(flow)

    def _check_counterparties(self):
        for name, limit in ("Call", 900), ("Fixed", 500):
            for day in self.days:
                held = sum(bank.daily[day][name] / mid(code, day) for (_, code), bank in self.banks.items())
                assert held <= limit + 1e-6

    def _check_trapped(self):
        """It has sent out no more than the cash of its own that is above the trapped amount."""
        bank, before = self.banks["Stuck", "USD"], self.case["intercompany_loans"]["Outstanding"].iloc[-1]
        for day in self.days:
            flows = sum(row["Amount"] for row in records(bank.case["forecast"]) if bank.roll(row["Date"]) <= day)
            assert self.lent["Stuck"][day] - before <= max(bank.case["opening_cash"] + flows - TRAPPED, 0) + 1e-6


def _account(row):
    return row["Entity"], row["Currency"]


def _own(table, account):
    return table[(table.Entity == account[0]) & (table.Currency == account[1])]


def _take(transfers, day, action, sender, receiver):
    """Removes such transfers from the list, and adds them up."""
    wanted = day, action, *sender, receiver[0]
    found = [
        row for row in transfers if (row["date"], row["action"], row["from"], row["currency"], row["to"]) == wanted
    ]
    for row in found:
        transfers.remove(row)
    return sum(row["amount"] for row in found)
