"""The best plan for the bank's terms, as a linear program of its own, solved by HiGHS. It knows no sizes."""

import itertools
import math
from collections import defaultdict
from datetime import timedelta

import highspy

from tests.planners.cash.bank import FIRST, LAST, LINES, LIQUID, Bank, months_on, records


class Rival(Bank):
    """The bank's own books, kept in variables where it has numbers."""

    def __init__(self, case):
        super().__init__(case)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.days = [self.roll(FIRST)]
        while self.days[-1] < LAST:
            self.days.append(self.due(self.days[-1], "1d"))
        self.book_forecast()
        self.book_deals_done()

    def need(self, slack, most=math.inf):
        if isinstance(slack, int | float):
            assert slack >= -1e-9
            return
        row, constant = defaultdict(float), slack.constant or 0.0
        for variable, weight in zip(slack.idxs, slack.vals, strict=True):
            row[variable] += weight
        self.highs.addRow(-constant, most - constant, len(row), list(row), list(row.values()))

    def outstanding(self, day):
        owed = defaultdict(float, self.balances)
        for name, amount, start, maturity in self.held:
            if start <= day < maturity:
                owed[name] = owed[name] + amount
        return owed

    def offer_deals(self, name, day):
        terms = self.terms[name]
        if not self.is_open(name, day) or day < self.after_notice(name, FIRST) or (day == LAST and self.sign(name) > 0):
            return
        ends = sorted(self.due(day, tenor) for tenor in terms["Tenor"].split(", "))
        for end in [end for end in ends if end <= LAST] + [end for end in ends if end > LAST][: self.carries]:
            if end <= terms.get("Expiry", end):
                face, share = self.highs.addVariable(), self.rate(name, day) * self.years(name, day, end)
                self.book(name, face * (1 - share * ("Quoted as" in terms)), day, end, face * share)

    def offer_movements(self, name, day):
        terms, is_late = self.terms[name], day < self.after_notice(name, FIRST)
        more, less = (self.highs.addVariable(ub=0 if is_late and self.sign(name) == way else 1e9) for way in (-1, 1))
        costs = terms.get("Drawing cost", 0) * more + terms.get("Repayment cost", 0) * less
        self.flows[day] = self.flows[day] - self.sign(name) * (more - less) - costs
        may_stand = self.is_open(name, day) and (self.carries or day < LAST)
        balance = self.highs.addVariable(ub=1e9 if may_stand else 0)
        self.need(self.balances[name] + more - less - balance, 0)
        self.balances[name] = 1.0 * balance
        self.history[name][day] = balance, less

    def keep_limits(self, day, cash):
        owed, case = self.outstanding(day), self.case
        for name in (name for name, terms in self.terms.items() if "Limit" in terms):
            self.need(self.undrawn(name, owed))
        everything = cash + sum(amount for name, amount in owed.items() if self.sign(name) > 0)
        for row in records(case["counterparties"]):
            own = sum(owed[name] for name in self.terms if self.terms[name].get("Counterparty") == row["Counterparty"])
            self.need(row.get("Deposit limit", 1e9) - own)
            self.need(row.get("Maximum share", case["maximum_share"] or 1) * everything - own)
        steps = [row for row in records(case["minimum_balances"]) if row["From"] <= day <= self.roll(row["Until"])]
        self.need(cash - (steps[-1]["Minimum balance"] if steps else case["minimum_balance"]))
        liquid = sum(owed[name] for name, terms in self.terms.items() if terms["Type"] in LIQUID)
        lines = [name for name, terms in self.terms.items() if "Commitment fee" in terms and self.is_open(name, day)]
        self.need(cash + liquid + sum(self.undrawn(name, owed) for name in lines) - (case["minimum_liquidity"] or 0))

    def charge(self, day):
        tomorrow, owed = self.due(day, "1d"), self.outstanding(day)
        month_end = min(self.roll(months_on(tomorrow.replace(day=1), 1) - timedelta(1), -1), LAST)
        for name, terms in self.terms.items():
            years = self.years(name, day, tomorrow)
            interest = self.balances[name] * (self.rate(name, day) * years)
            if terms["Type"] in LINES:
                self.flows[tomorrow] = self.flows[tomorrow] - interest
            else:
                self.balances[name] = self.balances[name] + interest
            if "Commitment fee" in terms and self.is_open(name, day):
                fee = terms["Commitment fee"] * years * self.undrawn(name, owed)
                self.flows[month_end] = self.flows[month_end] - fee

    def keep_notice(self, name):
        for day, (balance, _) in self.history[name].items():
            free, too_late = 1.0 * balance, self.after_notice(name, self.due(day, "1d"))
            for before, later in itertools.pairwise(each for each in self.days if day <= each < too_late):
                free = free * (1 + self.rate(name, before) * self.years(name, before, later))
                free = free - self.history[name][later][1]
            self.need(free)

    def best(self):
        cash = self.case["opening_cash"]
        for day in self.days:
            for name, terms in self.terms.items():
                if terms["Type"] != "existing loan":
                    (self.offer_deals if "Tenor" in terms else self.offer_movements)(name, day)
            before, cash = cash, self.highs.addVariable()
            self.need(before + self.flows[day] - cash, 0)
            self.keep_limits(day, cash)
            if day < LAST:
                self.charge(day)
        for name in (name for name, terms in self.terms.items() if "Notice" in terms and self.sign(name) > 0):
            self.keep_notice(name)
        self.highs.maximize(cash + self.late + sum(self.sign(name) * held for name, held in self.balances.items()))
        assert self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.highs.getObjectiveValue()
