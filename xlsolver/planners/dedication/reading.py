"""From the planner's tables to a checked dedication problem."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from xlsolver.planners.day_counts import DayCount
from xlsolver.planners.dedication import terms
from xlsolver.planners.dedication.headers import BONDS, CLASS_LIMITS, DAY_COUNTS, FREQUENCIES, LIABILITIES
from xlsolver.planners.dedication.terms import Bond, ClassLimit, DedicationProblem
from xlsolver.tables.blocks import Faults
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries, has_unit
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.tables.summary_rows import IF_A_SUMMARY, may_be_summary
from xlsolver.workbook.values import as_text

MOST_YEARS = 150
_LIKELY_RATE = 0.24
_LOWEST_PRICE, _HIGHEST_PRICE = 2, 500


def read_problem(inputs: Inputs, faults: Faults) -> tuple[DedicationProblem, list[Entry | None]]:
    """The problem, and the entry behind each period and each class limit."""
    faults.raise_any()
    for spec in (LIABILITIES, BONDS):
        if not inputs.rows(spec):
            faults.add(f"The {spec.name} table at {inputs.tables[spec.name].place} has no rows. Add one under it.")
    faults.raise_any()
    reader = _Reader(inputs, Entries(inputs, faults))
    due, bonds, rate = reader.liabilities(), reader.bonds(), reader.reinvestment_rate()
    limits = reader.class_limits(bonds)
    faults.raise_any()
    times = sorted({0.0, *due} if reader.settlement else set(map(float, range(int(max(due)) + 1))))
    amounts = [math.fsum(amount for amount, _ in due.get(time, ())) for time in times]
    problem = DedicationProblem(
        list(map(reader.period_at, times)), times, amounts, bonds, [limit for limit, _ in limits], rate
    )
    return problem, [*(due[time][0][1] if time in due else None for time in times), *(entry for _, entry in limits)]


class _Reader:
    def __init__(self, inputs: Inputs, entries: Entries) -> None:
        self._inputs, self._entries = inputs, entries
        times = [row["Due"] for row in inputs.rows(LIABILITIES)] + [row["Maturity"] for row in inputs.rows(BONDS)]
        self.settlement: date | None = None
        if any(is_date(entry.value) for entry in times):
            self.settlement = entries.date(inputs.setting("Settlement date"))
            entries.faults.raise_any()
        start = entries.number(inputs.setting("Start year"), 0.0)
        self._start_year = int(start) if math.isfinite(start) else 0

    def period_at(self, years: float) -> int | date:
        if self.settlement is None:
            return self._start_year + int(years)
        return date.fromordinal(self.settlement.toordinal() + round(365 * years))

    def _years(self, entry: Entry, may_be_now: bool) -> float | None:
        """From the purchase."""
        entries = self._entries
        if self.settlement is not None:
            day = entries.date(entry)
            years = math.nan if day is None else terms.years_between(self.settlement, day)
            cure = f"Type a date after the settlement, {self.settlement}, and within {MOST_YEARS} years of it."
        else:
            named = re.fullmatch(r"(?:year|yr|y) ?(\d+)|(\d+) ?(?:years?|yrs?|y)", as_text(entry.value).casefold())
            years = (float(named[1] or named[2]) if named else entries.number(entry)) - self._start_year
            cure = 'Type whole years from the purchase, such as 3. For calendar years, add the setting "Start year".'
        if math.isnan(years):
            return None
        if not 0 <= years <= MOST_YEARS or not (years or may_be_now) or (self.settlement is None and years % 1):
            entries.refuse(entry, cure)
            return None
        return years

    def liabilities(self) -> dict[float, list[tuple[float, Entry]]]:
        due: dict[float, list[tuple[float, Entry]]] = defaultdict(list)
        rows = self._inputs.rows(LIABILITIES)
        amounts = [self._entries.number(row["Liability"]) for row in rows]
        if min(amounts) < 0 and not max(amounts) > 0:
            self._entries.refuse(
                rows[amounts.index(min(amounts))]["Liability"], "Type liabilities without a minus sign."
            )
        for row, amount in zip(rows, amounts, strict=True):
            if (years := self._years(row["Due"], may_be_now=True)) is not None:
                due[years].append((amount, row["Liability"]))
        return due

    def reinvestment_rate(self) -> float:
        entry = self._inputs.setting("Reinvestment rate")
        if (rate := self._entries.rate(entry, [], _LIKELY_RATE, 0.0)) <= -1 or rate > 1:
            self._entries.refuse(entry, "Type a rate a year, such as 2%.")
        return rate

    def bonds(self) -> list[Bond]:
        table = self._inputs.tables[BONDS.name]
        names = self._entries.unique_names(table.column("Bond"))
        for entry in table.column("Bond")[-1:]:
            if may_be_summary(entry.value):
                self._entries.refuse(entry, f"{IF_A_SUMMARY} If it is a bond, give it another name.")
        bonds = map(self._bond, names, table.rows, self._coupons(table.column("Coupon")))
        classes: dict[str, str] = {}
        return [
            bond._replace(bond_class=classes.setdefault(bond.bond_class.casefold(), bond.bond_class)) for bond in bonds
        ]

    def _coupons(self, column: list[Entry]) -> list[float]:
        """Per 100 of face. People type 5 as often as 5%, and the column as a whole tells which."""
        numbers = [self._entries.amount(entry) for entry in column]
        plain = [number for number, entry in zip(numbers, column, strict=True) if number > 0 and not has_unit(entry)]
        is_per_hundred = any(number > _LIKELY_RATE for number in plain)
        for number, entry in zip(numbers, column, strict=True):
            if number in plain and not has_unit(entry) and (number < 0.1 if is_per_hundred else set(plain) == {0.125}):
                self._entries.refuse(
                    entry,
                    f"That could mean {number:g}% or {100 * number:g}%. Type every coupon with a % sign, or this one "
                    "as text.",
                )
        return [
            number * (1 if is_per_hundred and not has_unit(entry) else 100)
            for number, entry in zip(numbers, column, strict=True)
        ]

    def _bond(self, name: str, row: Mapping[str, Entry], coupon: float) -> Bond:
        entries = self._entries
        price = entries.number(row["Price"]) * (100 if has_unit(row["Price"]) else 1)
        if price < _LOWEST_PRICE or price > _HIGHEST_PRICE:
            entries.refuse(row["Price"], "Type the price for 100 of face value, such as 98.5.")
        payments, accrued = self._payments(row, coupon)
        return Bond(
            name,
            price,
            entries.number(row["Accrued"], accrued),
            payments,
            entries.name(row["Class"], may_be_blank=True),
            entries.amount(row["Lot"], 0.0),
            entries.limit(row["Available"]),
        )

    def _payments(self, row: Mapping[str, Entry], coupon: float) -> tuple[terms.Payments, float]:
        entries, years = self._entries, self._years(row["Maturity"], may_be_now=False)
        if self.settlement is None:
            if not row["Frequency"].is_blank and entries.word(row["Frequency"], FREQUENCIES) not in ("1", None):
                entries.refuse(row["Frequency"], "By year, a coupon is paid once a year. Clear this, or use dates.")
            return terms.yearly_payments(coupon, int(years or 0)), 0.0
        frequency = int(entries.word(row["Frequency"], FREQUENCIES) or 1) if coupon else 1
        basis = None if row["Day count"].is_blank else entries.word(row["Day count"], DAY_COUNTS)
        if years is None or not isinstance(maturity := self.period_at(years), date):
            return [], 0.0
        day_count = None if basis in (None, "ACT/ACT") else DayCount(basis)
        return terms.dated_payments(coupon, maturity, frequency, self.settlement, day_count)

    def class_limits(self, bonds: list[Bond]) -> list[tuple[ClassLimit, Entry]]:
        entries, rows, limits = self._entries, self._inputs.rows(CLASS_LIMITS), []
        entries.unique_names([row["Class"] for row in rows])
        classes = sorted({bond.bond_class for bond in bonds} - {""})
        for row in rows:
            name = entries.member(row["Class"], classes, BONDS.name) or ""
            for suffix in ("", " share"):
                low, high = (self._class_amount(row[side + suffix], bool(suffix)) for side in ("Minimum", "Maximum"))
                if low is not None and high is not None and low > high:
                    entries.refuse(
                        row[f"Minimum{suffix}"],
                        f"That is above {row[f'Maximum{suffix}'].where}. Change one of the two.",
                    )
                for side, amount in ("Minimum", low), ("Maximum", high):
                    if amount is not None:
                        limits.append((ClassLimit(name, amount, side == "Maximum", bool(suffix)), row[side + suffix]))
        return limits

    def _class_amount(self, entry: Entry, is_share: bool) -> float | None:
        entries = self._entries
        if entry.is_blank or (amount := entries.rate(entry, [], 1.0) if is_share else entries.limit(entry)) == math.inf:
            return None
        if is_share and has_unit(entry) and not 0 <= amount <= 1:
            entries.refuse(entry, "Type a share from 0% to 100%.")
        elif not is_share and (0 < amount <= 1 or "%" in entry.header):
            entries.refuse(entry, "This column is for money. Put shares under Minimum share or Maximum share.")
        return amount
