"""Seeded random cash problems, and a bank that replays deals day by day. It shares no code with the planner."""

import calendar
import random
from collections import defaultdict
from datetime import date, timedelta

import pandas as pd

FIRST, LAST = date(2027, 1, 4), date(2027, 3, 31)
DAY_COUNTS = ["ACT/360", "ACT/365", "30/360"]


def random_case(seed, sizes=True):
    draw = random.Random(seed)

    def day(low=0, high=86):
        return FIRST + timedelta(draw.randint(low, high))

    def instrument(name, kind, rate, **more):
        return {"Instrument": name, "Type": kind, "Rate": rate, "Day count": draw.choice(DAY_COUNTS), **more}

    shift = draw.choice([0, 0, -0.035])
    costs = {"Commitment fee": 0.004, "Drawing cost": draw.choice([0, 2e-4]), "Repayment cost": draw.choice([0, 1e-4])}
    window = {"From": day(0, 9), "Until": day(14, 22)}
    lots = {"Lot": 50, "Minimum ticket": 100} if sizes and seed % 2 else {}
    instruments = [
        instrument("Line", "credit line", 0.07 + shift, Limit=900, Counterparty="A", **costs),
        instrument("Small line", "credit line", 0.05 + shift, Limit=120, From=day(0, 20), Until=day(30, 70)),
        instrument("Paper", "term borrowing", 0.04 + shift, Tenor="1m", Limit=300, Counterparty="A", **window, **lots),
        instrument("Call", "overnight deposit", 0.02 + shift, Counterparty="B"),
        instrument("Fixed", "term deposit", 0.03 + shift, Tenor="10d", Limit=250, Counterparty="B"),
        instrument("Account", "current account", shift / 2),
    ]
    flows = [(day(), draw.uniform(-90, 90)) for _ in range(40)] + [(FIRST, -50), (day(5, 25), -300), (LAST, 1500)]
    done = [
        {"Instrument": "Line", "Amount": 80},
        {"Instrument": "Paper", "Amount": 50, "Start": date(2026, 12, 31), "Maturity": day(9, 40), "Rate": 0.045},
        {"Instrument": "Fixed", "Amount": 70, "Start": day(2, 9), "Maturity": day(20, 100), "Interest": 0.3},
    ]
    return {
        "forecast": pd.DataFrame(flows, columns=["Date", "Amount"]),
        "instruments": pd.DataFrame(instruments),
        "rate_changes": pd.DataFrame([{"Instrument": name, "From": day(), "Rate": 0.06} for name in ("Line", "Paper")]),
        "deals_done": pd.DataFrame(done),
        "counterparties": pd.DataFrame(
            {"Counterparty": ["A", "B"], "Deposit limit": [None, 400], "Borrowing limit": [1000, None]}
        ),
        "holidays": [day(1, 84) for _ in range(3)],
        "opening_cash": 200,
        "minimum_balance": 20,
    }


def records(frame):
    return [{key: value for key, value in row.items() if not pd.isna(value)} for row in frame.to_dict("records")]


def year_fraction(start, end, day_count):
    if day_count != "30/360":
        return (end - start).days / int(day_count[-3:])
    first, last = start.day - (start.day == 31), end.day - (end.day == 31 and start.day >= 30)
    return ((end.year - start.year) * 360 + (end.month - start.month) * 30 + last - first) / 360


class Bank:
    def __init__(self, case):
        self.case = case
        self.terms = {row["Instrument"]: row for row in records(case["instruments"])}
        self.flows = defaultdict(float)
        self.held = []
        self.drawn = defaultdict(float)

    def roll(self, day, step=1):
        return day if day.weekday() < 5 and day not in self.case["holidays"] else self.roll(day + timedelta(step), step)

    def rate(self, name, day):
        changes = [
            row["Rate"]
            for row in records(self.case["rate_changes"])
            if row["Instrument"] == name and row["From"] <= day
        ]
        return changes[-1] if changes else self.terms[name]["Rate"]

    def due(self, name, start):
        tenor = self.terms[name].get("Tenor", "1d")
        if tenor != "1m":
            return self.roll(start + timedelta(int(tenor[:-1])))
        plain = date(start.year, start.month + 1, min(start.day, calendar.monthrange(start.year, start.month + 1)[1]))
        return self.roll(plain) if self.roll(plain).month == plain.month else self.roll(plain, -1)

    def is_open(self, name, day):
        return self.terms[name].get("From", FIRST) <= day <= self.terms[name].get("Until", LAST)

    def book(self, name, amount, start, maturity, interest):
        sign = 1 if self.terms[name]["Type"] == "term borrowing" else -1
        self.flows[start] += sign * amount
        self.flows[maturity] -= sign * (amount + interest)
        self.held.append((name, amount, start, maturity))

    def book_deals_done(self):
        for row in records(self.case["deals_done"]):
            name = row["Instrument"]
            if "Maturity" not in row:
                self.drawn[name] += row["Amount"]
                continue
            start, maturity = self.roll(row["Start"]), self.roll(row["Maturity"])
            accrued = row["Amount"] * row.get("Rate", 0) * year_fraction(start, maturity, self.terms[name]["Day count"])
            self.book(name, row["Amount"], start, maturity, row.get("Interest", accrued))

    def do(self, deal):
        name, amount, day = deal["instrument"], deal["amount"], deal["date"]
        terms = self.terms[name]
        assert amount >= terms.get("Minimum ticket", 0) - 1e-6
        if "Lot" in terms:
            assert abs(amount / terms["Lot"] - round(amount / terms["Lot"])) < 1e-6
        if deal["action"] in ("Draw", "Repay"):
            sign, cost = (1, "Drawing cost") if deal["action"] == "Draw" else (-1, "Repayment cost")
            self.drawn[name] += sign * amount
            self.flows[day] += amount * (sign - terms.get(cost, 0))
            return
        assert self.is_open(name, day)
        assert deal["maturity"] == self.due(name, day) <= LAST
        interest = amount * self.rate(name, day) * year_fraction(day, deal["maturity"], terms["Day count"])
        assert abs(deal["interest"] - interest) < 1e-9
        self.book(name, amount, day, deal["maturity"], interest)

    def check_limits(self, day):
        owed = defaultdict(float, self.drawn)
        for name, amount, start, maturity in self.held:
            owed[name] += amount * (start <= day < maturity)
        for name, amount in owed.items():
            assert -1e-6 <= amount <= self.terms[name].get("Limit", 1e30) + 1e-6
        for row in records(self.case["counterparties"]):
            total = sum(
                amount for name, amount in owed.items() if self.terms[name].get("Counterparty") == row["Counterparty"]
            )
            assert total <= row.get("Deposit limit", row.get("Borrowing limit")) + 1e-6

    def accrue(self, day, cash):
        tomorrow = self.roll(day + timedelta(1))
        for name, terms in self.terms.items():
            years = year_fraction(day, tomorrow, terms["Day count"])
            if terms["Type"] == "current account":
                self.flows[tomorrow] += cash * self.rate(name, day) * years
            elif terms["Type"] == "credit line" and self.is_open(name, day):
                fee = terms.get("Commitment fee", 0) * (terms["Limit"] - self.drawn[name])
                self.flows[tomorrow] -= (self.drawn[name] * self.rate(name, day) + fee) * years
            else:
                assert abs(self.drawn[name]) < 1e-6

    def replay(self, deals):
        """The closing cash. Fails if a payment is missed or a limit is broken."""
        for row in records(self.case["forecast"]):
            self.flows[self.roll(row["Date"])] += row["Amount"]
        self.book_deals_done()
        to_do, cash, day = (
            [deal for deal in records(deals) if deal["action"] != "Already done"],
            self.case["opening_cash"],
            FIRST,
        )
        assert all(self.roll(deal["date"]) == deal["date"] for deal in to_do)
        while day <= LAST:
            for deal in to_do:
                if deal["date"] == day:
                    self.do(deal)
            cash += self.flows[day]
            assert cash >= self.case["minimum_balance"] - 1e-6
            self.check_limits(day)
            self.accrue(day, cash)
            day = self.roll(day + timedelta(1))
        assert all(abs(amount) < 1e-6 for amount in self.drawn.values())
        return cash
