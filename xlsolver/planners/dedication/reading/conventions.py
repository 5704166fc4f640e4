"""The coupon terms that a list leaves unsaid, found from its market and from its own accrued interest."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.planners.day_counts import DayCount
from xlsolver.planners.dedication.coupons import Schedule
from xlsolver.planners.dedication.headers import DAY_COUNTS, FREQUENCIES
from xlsolver.planners.dedication.reading.listings import Listing, Market, Remarks, business_days
from xlsolver.planners.dedication.reading.screening import IRREGULAR, NOT_ISSUED, Reason
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, header_key

GILT_EX_DIVIDEND_DAYS = 7
_MOST_EX_DIVIDEND_DAYS = 30
# A first coupon may be listed on the business day to which it is moved.
_MOST_DAYS_MOVED = 3
# Day counts differ by up to so many days' interest, which is then no sign of an odd first coupon.
_DAY_COUNT_SLACK = 6
_EXACT_DECIMALS = 5

_OFTEN = {1: "once a year", 2: "twice a year", 4: "each quarter", 12: "each month"}
_FREQUENCY_CURE = 'If that is wrong, add a Frequency column, or the setting "Default frequency".'
_EX_DIVIDEND = "Bought ex-dividend, so that the next coupon goes to the seller: {}."
_ODD_FIRST = (
    "The accrued interest shows a short or long first coupon, taken as paid on the earliest date possible: {}. If it "
    "is paid later, add a First coupon column."
)
_SHORT_FIRST = (
    "The first coupon is taken as paid on the earliest date possible: {}. If it is later, give its First coupon."
)
_UNEXPLAINED = (
    "The list's accrued interest is not what the terms give for {}. Check the settlement date, Frequency and Day count."
)


class Terms(NamedTuple):
    schedule: Schedule
    is_ex_dividend: bool
    accrued: float


class Quoted(NamedTuple):
    listing: Listing
    coupon: float
    maturity: date
    accrued: float | None
    """As the list has it, or as its clean and dirty prices imply."""

    @property
    def decimals(self) -> int:
        return next((count for count in range(2, 6) if abs(round(a := self.accrued or 0, count) - a) < 1e-9), 6)

    def agrees(self, accrued: float) -> bool:
        return self.accrued is not None and abs(accrued - self.accrued) <= 1.01 * 10.0**-self.decimals


class Conventions:
    def __init__(self, settlement: date, default_frequency: Entry, entries: Entries, remarks: Remarks) -> None:
        self._settlement, self._entries, self._remarks = settlement, entries, remarks
        word = None if default_frequency.is_blank else entries.word(default_frequency, FREQUENCIES)
        self._frequency = int(word) if word else None

    def terms(self, quotes: Sequence[Quoted]) -> list[Terms | Reason]:
        quotes = self._per_hundred(quotes)
        listed = [quote for quote in quotes if quote.coupon and quote.accrued is not None]
        day = self._listed_for(listed)
        is_reliable = 2 * self._agreeing(listed, day) > len(listed)
        return [self._terms(quote, day, is_reliable) for quote in quotes]

    def _per_hundred(self, quotes: Sequence[Quoted]) -> Sequence[Quoted]:
        """Brokers give the interest in money, for a quantity. No bond accrues more than two years' coupons."""
        beyond = [quote.listing for quote in quotes if quote.coupon and abs(quote.accrued or 0) > 2 * quote.coupon]
        if not (beyond := [listing for listing in beyond if listing.has("Accrued")]):
            return quotes
        entry = beyond[0].row["Accrued"]
        note(
            f"{entry.where} cannot be for 100 of face value, so all accrued interest is worked out afresh.", entry.cell
        )
        return [quote._replace(accrued=None) for quote in quotes]

    def _listed_for(self, listed: Sequence[Quoted]) -> date:
        """The day to which the list's interest is accrued. It need not be the day on which the user settles."""
        listing = listed[0].listing if listed else None
        if listing is None or (priced := listing.date("Price date", self._entries)) is None:
            return self._settlement
        days = [self._settlement, *(business_days(listing.market).shift(priced, lag) for lag in (1, 2, 0))]
        day = max(days, key=lambda day: self._agreeing(listed, day))
        if day != self._settlement:
            entry = listing.row["Price date"]
            note(
                f"By {entry.where}, the list is for settlement on {day}. Its clean prices are used as they are, and "
                f"the accrued interest is worked out for {self._settlement}.",
                entry.cell,
            )
        return day

    def _agreeing(self, listed: Sequence[Quoted], day: date) -> int:
        return sum(any(self._explains(quote, each, day) for each in self._candidates(quote)) for quote in listed)

    def _explains(self, quote: Quoted, schedule: Schedule, day: date) -> bool:
        return day < quote.maturity and quote.agrees(schedule.accrued(day, (quote.accrued or 0) < 0))

    def _candidates(self, quote: Quoted) -> list[Schedule]:
        """The regular schedules that the bond may have, the likeliest first."""
        listing, entries = quote.listing, self._entries
        if listing.has("Frequency"):
            frequencies = [int(FREQUENCIES.find(listing.text("Frequency")) or 1)]
        elif self._frequency or listing.market is not Market.OTHER:
            frequencies = [self._frequency or 2]
        else:
            frequencies = [1, 2, 4] if listing.pays_yearly else [2, 1, 4]
        basis = entries.word(listing.row["Day count"], DAY_COUNTS) if listing.has("Day count") else None
        counts = [None if basis in (None, "ACT/ACT") else DayCount(basis)]
        if basis is None and listing.market is Market.OTHER:
            counts += [DayCount.THIRTY_360, DayCount.THIRTY_E_360]
        return [Schedule(quote.coupon, quote.maturity, often, count) for often in frequencies for count in counts]

    def _terms(self, quote: Quoted, listed_for: date, is_reliable: bool) -> Terms | Reason:
        listing, settlement = quote.listing, self._settlement
        start = listing.date("Dated date", self._entries)
        issued = listing.date("Issue date", self._entries)
        if (issued or start or settlement) > settlement:
            return NOT_ISSUED
        if not quote.coupon:
            return Terms(Schedule(0.0, quote.maturity, 2), False, (quote.accrued or 0.0) * listing.has("Accrued"))
        if listing.has("Frequency"):
            if header_key(listing.text("Frequency")) == "atmaturity":
                return IRREGULAR
            self._entries.word(listing.row["Frequency"], FREQUENCIES)
        candidates = self._candidates(quote)
        schedule = next((each for each in candidates if self._explains(quote, each, listed_for)), candidates[0])
        # A Treasury earns interest from a coupon date, even if it is issued a few days later.
        start = start or (None if listing.market is Market.US_TREASURIES else issued)
        if (begun := self._with_first_period(quote, schedule, start, listed_for, is_reliable)) is None:
            return IRREGULAR
        if not listing.has("Frequency") and self._frequency is None:
            text = f"Coupons are taken as paid {_OFTEN[schedule.frequency]} for {{}}. {_FREQUENCY_CURE}"
            self._remarks.add(text, listing, "Coupon")
        if is_ex := self._is_ex_dividend(quote, begun, listed_for):
            self._remarks.add(_EX_DIVIDEND, listing, "Maturity")
        if quote.accrued is not None and not self._explains(quote, begun, listed_for):
            self._remarks.add(_UNEXPLAINED, listing, "Accrued")
        is_given = listing.has("Accrued") and quote.accrued is not None and listed_for == settlement
        return Terms(begun, is_ex, (quote.accrued or 0.0) if is_given else begun.accrued(settlement, is_ex))

    def _with_first_period(
        self, quote: Quoted, regular: Schedule, start: date | None, listed_for: date, is_reliable: bool
    ) -> Schedule | None:
        """None if the first coupon is on no regular date."""
        listing, schedule = quote.listing, regular._replace(start=start)
        if first := listing.date("First coupon", self._entries):
            nearest = min(regular.regular_dates(first), key=lambda day: abs(day - first))
            if abs(nearest - first).days > _MOST_DAYS_MOVED or (start and start >= nearest):
                return None
            schedule = schedule._replace(first_coupon=nearest)
            if nearest <= min(self._settlement, listed_for):
                return regular
        elif start and start < quote.maturity:
            schedule = self._deferred(listing, schedule, start)
        if not self._explains(quote, schedule, listed_for):
            if self._explains(quote, regular, listed_for) and not first:
                return regular
            if implied := self._implied(quote, regular, listed_for, is_reliable):
                if first:
                    return implied._replace(first_coupon=schedule.first_coupon)
                self._remarks.add(_ODD_FIRST, listing, "Accrued")
                return self._deferred(listing, implied, listed_for)
        previous, following = regular.period(self._settlement)
        if schedule.first_coupon and schedule.first_coupon > following and start is None:
            if not self._explains(quote, regular, listed_for):
                self._entries.refuse(listing.row["Dated date"], "Type the day from which the first coupon is earned.")
            return schedule._replace(start=previous)
        if start and start > previous and not first:
            self._remarks.add(_SHORT_FIRST, listing, "Dated date" if listing.has("Dated date") else "Issue date")
        return schedule

    def _implied(self, quote: Quoted, regular: Schedule, day: date, is_reliable: bool) -> Schedule | None:
        """A first period that gives the listed interest, if that is too exact, or too far out, to be anything else."""
        if quote.accrued is None or day >= quote.maturity:
            return None
        implied = regular.started_to_give(quote.accrued, day)
        if implied is None or implied.start is None or not quote.agrees(implied.accrued(day, False)):
            return None
        is_far = abs(implied.start - regular.period(day)[0]) > timedelta(_DAY_COUNT_SLACK)
        return implied if quote.decimals >= _EXACT_DECIMALS or (is_reliable and is_far) else None

    def _is_ex_dividend(self, quote: Quoted, schedule: Schedule, listed_for: date) -> bool:
        settlement, is_listed_ex = self._settlement, (quote.accrued or 0) < 0
        if quote.accrued and listed_for == settlement:
            return is_listed_ex
        if (last := self._last_day_with_coupon(quote.listing, schedule, settlement)) is not None:
            return settlement > last
        return is_listed_ex and schedule.period(settlement)[0] <= listed_for <= settlement

    def _last_day_with_coupon(self, listing: Listing, schedule: Schedule, day: date) -> date | None:
        """The ex-dividend date of the next coupon, if it has one. A purchase that settles on it gets that coupon."""
        start, payday = schedule.period(day)
        if (last := listing.date("Ex-dividend date", self._entries)) and start < last <= payday:
            return last
        days = GILT_EX_DIVIDEND_DAYS if listing.market is Market.GILTS else None
        if listing.has("Ex-dividend days"):
            typed = self._entries.number(entry := listing.row["Ex-dividend days"])
            days = int(typed) if typed in range(_MOST_EX_DIVIDEND_DAYS + 1) else None
            if days is None:
                self._entries.refuse(entry, f"Type a number of business days, from 0 to {_MOST_EX_DIVIDEND_DAYS}.")
        return None if days is None else business_days(listing.market).shift(payday, -days)

    def _deferred(self, listing: Listing, schedule: Schedule, day: date) -> Schedule:
        """A new bond that still earns its first coupon on `day`, past the ex-dividend date, pays it a period later."""
        last, payday = self._last_day_with_coupon(listing, schedule, day), schedule.period(day)[1]
        if last is None or day <= last or payday == schedule.maturity:
            return schedule
        return schedule._replace(first_coupon=schedule.regular_dates(payday)[1])
