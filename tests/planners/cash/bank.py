"""Seeded random cash problems, and a bank that replays deals day by day. It shares no code with the planner."""

import calendar
import itertools
import random
import re
from collections import defaultdict
from datetime import date, timedelta

import pandas as pd

FIRST, LAST = date(2027, 1, 4), date(2027, 3, 31)
DAY_COUNTS = ["ACT/360", "ACT/365", "30/360"]
LONDON = [date(2027, *day) for day in ((1, 1), (3, 26), (3, 29), (5, 3), (5, 31))] + [
    date(2026, 12, day) for day in (25, 28)
]
LINES = ("credit line", "overdraft")
BORROWING = (*LINES, "term borrowing", "commercial paper", "revolving facility", "existing loan")
LIQUID = ("overnight deposit", "call account", "money market fund")
MONTHS = {"monthly": 1, "quarterly": 3}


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


def months_on(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


class Bank:
    def __init__(self, case):
        self.case, self.carries = case, case.get("at_the_end") == "carry"
        self.terms = {row["Instrument"]: row for row in records(case["instruments"])}
        self.changes = records(case["rate_changes"])
        self.closed = {*case["holidays"], *(LONDON if case.get("calendar") else ())}
        self.flows = defaultdict(float)
        self.held = []
        """Each deal's instrument, face value, start and maturity."""
        self.balances = defaultdict(float)
        """Of lines, accounts and funds."""
        self.history = defaultdict(dict)
        """By instrument and day: the balance, and what went in beyond interest."""
        self.late = 0.0
        """What outlives the plan, with its accrued interest."""

    def roll(self, day, step=1):
        return day if day.weekday() < 5 and day not in self.closed else self.roll(day + timedelta(step), step)

    def in_month(self, day):
        return self.roll(day) if self.roll(day).month == day.month else self.roll(day, -1)

    def rate(self, name, day):
        terms = self.terms[name]
        changes = [row for row in self.changes if row["Instrument"] in (name, terms.get("Benchmark"))]
        base = [terms["Rate"], *(row["Rate"] for row in changes if row["From"] <= max(day, FIRST))][-1]
        return max(base, terms.get("Floor", -1)) + terms.get("Margin", 0)

    def years(self, name, start, end):
        return year_fraction(start, end, self.terms[name]["Day count"])

    def sign(self, name):
        return -1 if self.terms[name]["Type"] in BORROWING else 1

    def due(self, start, tenor):
        if tenor[-1] == "m":
            return self.in_month(months_on(start, int(tenor[:-1])))
        return self.roll(start + timedelta(int(tenor[:-1]) * (7 if tenor[-1] == "w" else 1)))

    def after_notice(self, name, day):
        notice = str(self.terms[name].get("Notice", 0))
        if notice.endswith("d"):
            return self.due(day, notice)
        for _ in range(int(re.search(r"\d+", notice)[0])):
            day = self.due(day, "1d")
        return day

    def is_open(self, name, day):
        terms = self.terms[name]
        expiry = self.terms.get(terms.get("Drawn under"), terms).get("Expiry", date.max)
        return terms.get("From", FIRST) <= day <= terms.get("Until", LAST) and self.due(day, "1d") <= expiry

    def book(self, name, cash, start, maturity, interest):
        terms, sign = self.terms[name], self.sign(name)
        face = cash + interest if terms.get("Quoted as") == "discount" else cash
        cost = terms.get("Repayment cost", 0) * face
        self.flows[start] -= sign * cash + terms.get("Drawing cost", 0) * face + terms.get("Fixed cost", 0)
        self.flows[maturity] += sign * (cash + interest) - cost
        self.held.append((name, face, start, maturity))
        if maturity > LAST and self.carries:
            run = self.years(name, start, LAST) / self.years(name, start, maturity)
            self.late += sign * (cash + interest * run) - (cost * run if start >= FIRST else 0)

    def book_forecast(self):
        for row in records(self.case["forecast"]):
            is_early = row["Amount"] < 0 and self.case.get("weekend_payments") == "day before"
            self.flows[self.roll(row["Date"], -1 if is_early else 1)] += row["Amount"]

    def book_deals_done(self):
        self.balances |= {name: terms["Drawn"] for name, terms in self.terms.items() if "Drawn" in terms}
        for row in records(self.case["deals_done"]):
            name, amount = row["Instrument"], row["Amount"]
            if "Maturity" not in row:
                self.balances[name] += amount
            elif "Instalment" in row:
                self.book_loan(row)
            else:
                start, maturity = self.roll(row["Start"]), self.roll(row["Maturity"])
                interest = row.get("Interest", amount * row.get("Rate", 0) * self.years(name, start, maturity))
                self.book(name, amount - interest * ("Quoted as" in self.terms[name]), start, maturity, interest)

    def book_loan(self, row):
        """Day by day, from its last interest date."""
        name, maturity = row["Instrument"], self.roll(row["Maturity"])
        interest_days, instalment_days = (
            {self.in_month(months_on(row["Maturity"], -back)) for back in range(0, 48, MONTHS[row[column]])}
            for column in ("Interest frequency", "Instalment frequency")
        )
        day = fixed = max(each for each in interest_days if each < FIRST)
        owed, accrued = row["Amount"] + row["Instalment"] * sum(day < each < FIRST for each in instalment_days), 0.0
        while day < min(maturity, LAST):
            before, day = self.years(name, fixed, day), day + timedelta(1)
            accrued += owed * row.get("Rate", self.rate(name, fixed)) * (self.years(name, fixed, day) - before)
            repaid = owed if day == maturity else row["Instalment"] * (day in instalment_days)
            self.flows[day] -= repaid
            owed -= repaid
            if day in interest_days:
                self.flows[day] -= accrued
                accrued, fixed = 0.0, day
        self.late -= owed + accrued

    def check_size(self, name, amount):
        terms = self.terms[name]
        assert amount >= terms.get("Minimum ticket", 0) - 1e-6
        if "Lot" in terms:
            assert abs(amount / terms["Lot"] - round(amount / terms["Lot"])) < 1e-6

    def deal(self, deal):
        name, cash, day = deal["instrument"], deal["amount"], deal["date"]
        terms = self.terms[name]
        assert self.is_open(name, day) and day >= self.after_notice(name, FIRST)
        assert deal["maturity"] in [self.due(day, tenor) for tenor in terms["Tenor"].split(", ")]
        assert (self.carries or deal["maturity"] <= LAST) and deal["maturity"] <= terms.get("Expiry", date.max)
        share = self.rate(name, day) * self.years(name, day, deal["maturity"])
        face = cash / (1 - share) if terms.get("Quoted as") == "discount" else cash
        assert abs(deal["interest"] - face * share) < 1e-9
        self.check_size(name, face)
        self.book(name, cash, day, deal["maturity"], face * share)

    def move(self, name, day, amount):
        """Into a line, account or fund or, if negative, out of it."""
        terms, is_moved = self.terms[name], abs(amount) > 1e-7
        cost = terms.get("Drawing cost" if amount > 0 else "Repayment cost", 0)
        self.flows[day] -= self.sign(name) * amount + cost * abs(amount) + terms.get("Fixed cost", 0) * is_moved
        self.balances[name] += amount
        self.history[name][day] = self.balances[name], amount
        if is_moved and amount * self.sign(name) < 0:
            assert day >= self.after_notice(name, FIRST)

    def do(self, day, deals):
        """An account's deal is its whole balance for the night."""
        for name, terms in self.terms.items():
            own = [deal for deal in deals if deal["instrument"] == name]
            if "Tenor" in terms:
                for deal in own:
                    self.deal(deal)
            elif terms["Type"] in LINES:
                for deal in own:
                    self.check_size(name, deal["amount"])
                self.move(name, day, sum(deal["amount"] * (1 if deal["action"] == "Draw" else -1) for deal in own))
            elif terms["Type"] not in ("current account", "existing loan"):
                self.move(name, day, sum(deal["amount"] for deal in own) - self.balances[name])

    def outstanding(self, day):
        owed = defaultdict(float, self.balances)
        for name, amount, start, maturity in self.held:
            owed[name] += amount * (start <= day < maturity)
        return owed

    def undrawn(self, name, owed):
        sharing = [other for other, terms in self.terms.items() if name in (other, terms.get("Drawn under"))]
        return self.terms[name].get("Limit", 1e30) - sum(owed[other] for other in sharing)

    def check_limits(self, day, cash):
        owed, case = self.outstanding(day), self.case
        assert all(owed[name] >= -1e-6 and self.undrawn(name, owed) >= -1e-6 for name in self.terms)
        everything = cash + sum(amount for name, amount in owed.items() if self.sign(name) > 0)
        for row in records(case["counterparties"]):
            own = [name for name, terms in self.terms.items() if terms.get("Counterparty") == row["Counterparty"]]
            total = sum(owed[name] for name in own)
            assert total <= row.get("Deposit limit", row.get("Borrowing limit", 1e30)) + 1e-6
            assert total <= row.get("Maximum share", case.get("maximum_share") or 1e30) * everything + 1e-6
        steps = records(case["minimum_balances"]) if "minimum_balances" in case else []
        floors = [row["Minimum balance"] for row in steps if row["From"] <= day <= self.roll(row["Until"])]
        assert cash >= [case["minimum_balance"], *floors][-1] - 1e-6
        liquid = sum(owed[name] for name, terms in self.terms.items() if terms["Type"] in LIQUID)
        lines = [name for name, terms in self.terms.items() if "Commitment fee" in terms and self.is_open(name, day)]
        assert (
            cash + liquid + sum(self.undrawn(name, owed) for name in lines)
            >= (case.get("minimum_liquidity") or 0) - 1e-6
        )

    def accrue(self, day, cash):
        tomorrow, owed = self.due(day, "1d"), self.outstanding(day)
        for name, terms in self.terms.items():
            years = self.years(name, day, tomorrow)
            interest = self.balances[name] * self.rate(name, day) * years
            if terms["Type"] == "current account":
                self.flows[tomorrow] += cash * self.rate(name, day) * years
            elif not self.is_open(name, day):
                assert abs(self.balances[name]) < 1e-6
            elif self.sign(name) > 0:
                self.balances[name] += interest
            else:
                fee = terms["Commitment fee"] * self.undrawn(name, owed) * years if "Commitment fee" in terms else 0
                month_end = min(self.roll(months_on(tomorrow.replace(day=1), 1) - timedelta(1), -1), LAST)
                self.flows[tomorrow] -= interest
                self.flows[month_end if "Tenor" in terms else tomorrow] -= fee

    def check_notice(self):
        """On each day, all that is then under notice must be in the account."""
        for name, days in self.history.items():
            if "Notice" in self.terms[name] and self.sign(name) > 0:
                for day, (balance, _) in days.items():
                    free, too_late = balance, self.after_notice(name, self.due(day, "1d"))
                    for before, later in itertools.pairwise(each for each in days if day <= each < too_late):
                        free += free * self.rate(name, before) * self.years(name, before, later) + min(
                            days[later][1], 0
                        )
                    assert free >= -1e-6

    def replay(self, deals):
        """The closing net position. Fails if a payment is missed or a limit is broken."""
        self.book_forecast()
        self.book_deals_done()
        to_do = [deal for deal in records(deals) if deal["action"] != "Already done"]
        assert all(self.roll(deal["date"]) == deal["date"] for deal in to_do)
        cash, day = self.case["opening_cash"], FIRST
        while day <= LAST:
            self.do(day, [deal for deal in to_do if deal["date"] == day])
            cash += self.flows[day]
            self.check_limits(day, cash)
            if day < LAST:
                self.accrue(day, cash)
            day = self.due(day, "1d")
        self.check_notice()
        assert self.carries or all(abs(amount) < 1e-6 for amount in self.balances.values())
        return cash + self.late + sum(self.sign(name) * amount for name, amount in self.balances.items())
