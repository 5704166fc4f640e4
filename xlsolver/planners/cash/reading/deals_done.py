"""Reads the deals already done, and the balances already held or owed, into their instruments."""

import math
from dataclasses import replace

from xlsolver.notes import note
from xlsolver.planners.cash.answer.plan import TO_CARRY
from xlsolver.planners.cash.headers import DEALS_DONE, INSTRUMENTS
from xlsolver.planners.cash.reading.clock import DayClock, LabelClock, clock_of
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.loans import LOAN_COLUMNS, LoanReader
from xlsolver.planners.cash.reading.rates import LIKELY_MARGIN, LIKELY_RATE, Row
from xlsolver.planners.cash.terms import DoneDeal, Instrument, InstrumentKind, Payment
from xlsolver.planners.cash.timeline import Per
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, header_key

# In days.
_LONGEST_INTEREST_PERIOD, _YEAR_AND_A_BIT = 190, 372


class DealsDoneReader:
    def __init__(self, inputs: Inputs, forecast: Forecast, entries: Entries, carries: bool) -> None:
        self._rows, self._entries, self._carries = inputs.rows(DEALS_DONE), entries, carries
        self._matured: list[Entry] = []
        self._clock = clock_of(forecast, entries)
        self._loans = LoanReader(self._clock, forecast, entries)
        self._columns = {name: [row[name] for row in self._rows] for name in ("Rate", "Margin")}

    def add_to(self, instruments: list[Instrument]) -> list[Instrument]:
        entries, instruments, names = self._entries, list(instruments), [each.name for each in instruments]
        for row in self._rows:
            amount = entries.amount(row["Amount"])
            if (name := entries.member(row["Instrument"], names, INSTRUMENTS.name)) is None:
                continue
            instrument = instruments[place := names.index(name)]
            if (kind := instrument.kind) is InstrumentKind.ACCOUNT:
                entries.refuse(row["Instrument"], "Put the current account's balance in Opening cash.")
            elif not kind.has_term and (row["Maturity"].is_blank or (kind.borrows and not self._is_drawing(row))):
                self._check_balance(instrument, row)
                instruments[place] = replace(instrument, balance=instrument.balance + amount)
            elif deal := self._deal(instrument, amount, row):
                instruments[place] = replace(instrument, done=[*instrument.done, deal])
        if self._matured:
            first, more = self._matured[0], len(self._matured) - 1
            others = f" The same goes for {more:,} more." * bool(more)
            note(f"The deal at {first.where} matured before the plan, and is left out.{others}", first.cell)
        return instruments

    def _is_drawing(self, row: Row) -> bool:
        """A loan for an interest period. Dates that lie further apart are more likely the facility's own."""
        if isinstance(self._clock, LabelClock) or not (is_date(row["Start"].value) and is_date(row["Maturity"].value)):
            return False
        start, end = self._clock.read(row["Start"]), self._clock.read(row["Maturity"])
        return start is not None and end is not None and end - start <= _LONGEST_INTEREST_PERIOD

    def _check_balance(self, instrument: Instrument, row: Row) -> None:
        clock, rate = self._clock, self._rate(instrument, row)
        wrong = ["Maturity", "Interest", *LOAN_COLUMNS]
        wrong += ["Rate"] * (rate is not None and not math.isclose(rate, instrument.rates[0], abs_tol=1e-9))
        wrong += ["Start"] * (not row["Start"].is_blank and clock.period(clock.read(row["Start"]) or 0) > 0)
        cure = (
            "For a credit line, give only the amount owed when the plan opens. List a fixed drawing as term borrowing."
            if instrument.kind.borrows
            else "For a balance, give only the amount held when the plan opens. Its rate is the one in Instruments."
        )
        for entry in (row[column] for column in wrong if not row[column].is_blank):
            self._entries.refuse(entry, cure)

    def _rate(self, instrument: Instrument, row: Row) -> float | None:
        """None where the instrument's applies."""
        if row["Rate"].is_blank:
            if not row["Margin"].is_blank:
                self._entries.refuse(
                    row["Margin"], "Type the Rate that it is added to, or clear it to use the instrument's."
                )
            return None
        rate = self._entries.rate(row["Rate"], self._columns["Rate"], LIKELY_RATE[instrument.per])
        if header_key(row["Rate"].header).startswith("allin"):
            return rate
        return rate + self._entries.rate(row["Margin"], self._columns["Margin"], LIKELY_MARGIN, 0.0)

    def _deal(self, instrument: Instrument, amount: float, row: Row) -> DoneDeal | None:
        clock, entries = self._clock, self._entries
        typed, due = None if row["Start"].is_blank else clock.read(row["Start"]), clock.read(row["Maturity"])
        if due is None or (typed is None and not row["Start"].is_blank):
            return None
        start, maturity = None if typed is None else clock.settled(typed), clock.settled(due)
        if maturity < clock.first:
            self._matured.append(row["Maturity"])
            return None
        if start is not None and (start >= maturity or start > clock.last):
            entries.refuse(
                row["Start"], "A deal must start before its maturity and before the plan's end. Mend the date."
            )
            return None
        if maturity > clock.last and instrument.kind.borrows and not self._carries:
            entries.refuse(
                row["Maturity"], f"Nothing may be owing at the end. To let debt outlive the plan, {TO_CARRY}."
            )
        rate = self._rate(instrument, row)
        if self._loans.has_schedule(row):
            return self._loans.read(instrument, amount, rate, start, due, row)
        is_long = isinstance(clock, DayClock) and start is not None and maturity - start > _YEAR_AND_A_BIT
        if is_long and row["Interest frequency"].is_blank and row["Interest"].is_blank:
            note(
                f"The deal at {row['Amount'].where} runs for over a year, and is taken to pay all its interest at "
                "maturity. If it pays more often, give it an Interest frequency, such as quarterly.",
                row["Amount"].cell,
            )
        return self._single_payment(instrument, amount, rate, start, maturity, row)

    def _single_payment(
        self, instrument: Instrument, amount: float, rate: float | None, start: int | None, maturity: int, row: Row
    ) -> DoneDeal | None:
        clock = self._clock
        period, begins = -1 if start is None else clock.period(start), self._begins(instrument, start, maturity, row)
        if begins is None:
            return None
        if row["Interest"].is_blank:
            rate = float(instrument.rates[max(period, 0)]) if rate is None else rate
            interest = amount * rate * clock.span(instrument, begins, maturity)
        else:
            interest = self._entries.number(row["Interest"])
        # The Amount of a discounted deal is its face value.
        cash = amount - interest if instrument.is_discounted else amount
        return DoneDeal(
            cash,
            None if period < 0 else period,
            [Payment(clock.period(maturity), cash, interest)],
            clock.name(maturity),
            interest * clock.share(instrument, begins, clock.first, maturity) if begins < clock.first else 0.0,
            interest * clock.share(instrument, begins, clock.last, maturity) if maturity > clock.last else 0.0,
        )

    def _begins(self, instrument: Instrument, start: int | None, maturity: int, row: Row) -> int | None:
        """When its interest began to run, as far as that matters."""
        clock = self._clock
        if start is not None:
            return start
        if not instrument.kind.has_term and instrument.notice:
            return clock.first
        if isinstance(clock, LabelClock) and len(instrument.tenors) == 1:
            return min(maturity - instrument.tenors[0].length, clock.last)
        if self._carries and maturity > clock.last:
            self._entries.refuse(
                row["Start"], "Type the deal's start, so that its interest up to the plan's end is known."
            )
        elif row["Interest"].is_blank and instrument.per is not Per.TERM:
            self._entries.refuse(row["Start"], "Type the deal's start date, or its Interest.")
        else:
            return clock.first
        return None
