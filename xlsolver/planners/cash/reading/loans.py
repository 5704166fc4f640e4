"""Reads an existing loan or deposit that has interest dates or instalments, and works out its payments."""

import itertools
from collections.abc import Iterator

from xlsolver.planners.cash.reading.clock import Clock
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.rates import Row
from xlsolver.planners.cash.reading.tenors import TenorReader
from xlsolver.planners.cash.terms import DoneDeal, Instrument, Payment
from xlsolver.planners.cash.timeline import Per, Tenor
from xlsolver.tables.entries import Entries

LOAN_COLUMNS = ("Interest frequency", "Next interest date", "Instalment", "Instalment frequency", "Next instalment")


class LoanReader:
    """Dates run on from the next one given or else back from the maturity, and roll by modified following."""

    def __init__(self, clock: Clock, forecast: Forecast, entries: Entries) -> None:
        self._clock, self._entries, self._tenors = clock, entries, TenorReader(forecast, entries)

    def has_schedule(self, row: Row) -> bool:
        given = [column for column in LOAN_COLUMNS if row[column].value not in (None, "", 0)]
        return bool(given) and (given != ["Interest frequency"] or bool(self._tenors.frequency(row[given[0]])))

    def read(
        self, instrument: Instrument, amount: float, rate: float | None, start: int | None, due: int, row: Row
    ) -> DoneDeal | None:
        """`amount` is outstanding as the plan opens. With no `rate`, the instrument's is set at each interest date."""
        clock, entries, faults = self._clock, self._entries, len(self._entries.faults.messages)
        often, instalment = self._tenors.frequency(row["Interest frequency"]), entries.amount(row["Instalment"], 0.0)
        repaid_often = self._tenors.frequency(row["Instalment frequency"]) or often
        next_interest, next_instalment = (
            None if row[name].is_blank else clock.read(row[name]) for name in ("Next interest date", "Next instalment")
        )
        self._check(instrument, row, often, repaid_often, next_instalment)
        if len(entries.faults.messages) > faults:
            return None
        maturity = clock.settled(due)
        dates = [] if often is None else self._dates(often, next_interest, due)
        began = [time for time in dates if time < clock.first] + ([] if start is None else [start])
        if not began:
            entries.refuse(row["Start"], "Type the date from which the next interest is counted.")
            return None
        begins = max(began)
        anchor = next_interest if next_instalment is None and repaid_often == often else next_instalment
        instalments = self._dates(repaid_often, anchor, due) if instalment and repaid_often else []
        return self._walk(
            instrument,
            DoneDeal(amount, None if begins < clock.first else clock.period(begins), [], clock.name(maturity)),
            rate,
            (begins, maturity),
            {time for time in dates if begins < time < maturity},
            dict.fromkeys((time for time in instalments if begins < time < maturity), instalment),
        )

    def _check(
        self, instrument: Instrument, row: Row, often: Tenor | None, repaid: Tenor | None, next_instalment: int | None
    ) -> None:
        refuse = self._entries.refuse
        if instrument.per is Per.TERM or instrument.is_discounted:
            refuse(
                row["Instrument"], "With interest dates or instalments, quote its rate as a yield per year or month."
            )
        if not row["Interest"].is_blank:
            refuse(
                row["Interest"], "With interest dates or instalments, interest is worked out from the Rate. Clear it."
            )
        if not row["Next interest date"].is_blank and often is None:
            refuse(row["Interest frequency"], "Type how often interest is paid, such as quarterly.")
        if row["Instalment"].is_blank:
            if not (row["Instalment frequency"].is_blank and row["Next instalment"].is_blank):
                refuse(row["Instalment"], "Type the principal that is repaid each time.")
        elif repaid is None:
            refuse(row["Instalment frequency"], "Type how often an instalment is paid, such as quarterly.")
        if next_instalment is not None and self._clock.settled(next_instalment) < self._clock.first:
            refuse(
                row["Next instalment"], "That is before the plan. Type the next one, and the Amount that is now owed."
            )

    def _dates(self, often: Tenor, anchor: int | None, due: int) -> list[int]:
        """Those to come, and a year or more of those past. None to come is before the `anchor`."""
        clock = self._clock

        def walk(origin: int, step: int) -> Iterator[int]:
            return (clock.stepped(origin, often, count) for count in itertools.count(step, step))

        earliest = clock.stepped(clock.first, often, -53)
        back = itertools.takewhile(lambda time: time >= earliest, walk(due if anchor is None else anchor, -1))
        if anchor is None:
            return list(back)
        on = itertools.takewhile(lambda time: time < clock.stepped(due, often, 0), walk(anchor, 1))
        past = [] if clock.stepped(anchor, often, -1) >= clock.first else list(back)
        return [*past, clock.stepped(anchor, often, 0), *on]

    def _rate_fixed(self, instrument: Instrument, time: int) -> float:
        """A rate that was set before the plan stands until the next interest date, whatever has changed since."""
        period = min(max(self._clock.period(time), 0), len(instrument.rates) - 1)
        earlier = (rate for changed, rate in instrument.earlier_rates if time < changed.toordinal())
        return next(earlier, float(instrument.rates[period]))

    def _walk(
        self,
        instrument: Instrument,
        deal: DoneDeal,
        rate: float | None,
        life: tuple[int, int],
        interest_dates: set[int],
        instalments: dict[int, float],
    ) -> DoneDeal:
        clock, (begins, maturity) = self._clock, life
        owed = deal.amount + sum(amount for time, amount in instalments.items() if time < clock.first)
        marks = {time for time in (clock.first, clock.last) if begins < time < maturity}
        payments, accrued_by, accrued, fixed, run = [], {}, 0.0, begins, 0.0
        for time in sorted({*interest_dates, *instalments, *marks, maturity}):
            now = self._rate_fixed(instrument, fixed) if rate is None else rate
            span = clock.span(instrument, fixed, time)
            accrued, run = accrued + owed * now * (span - run), span
            accrued_by[time, "before"], interest = accrued, 0.0
            principal = owed if time == maturity else min(instalments.get(time, 0.0), owed)
            if time in interest_dates or principal == owed:
                interest, accrued, fixed, run = accrued, 0.0, time, 0.0
            accrued_by[time, "after"], owed = accrued, owed - principal
            if time >= clock.first and (principal or interest):
                payments.append(Payment(clock.period(time), principal, interest))
        return deal._replace(
            payments=payments or [Payment(clock.period(maturity), 0.0, 0.0)],
            accrued_at_start=accrued_by.get((clock.first, "before"), 0.0),
            accrued_at_end=accrued_by.get((clock.last, "after"), 0.0),
        )
