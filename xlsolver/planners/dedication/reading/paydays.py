"""When a bond's payments arrive: one that falls due on a weekend or holiday is made on the next business day."""

import bisect
from collections.abc import Collection
from datetime import date, timedelta

from xlsolver.planners.dedication.headers import CONVENTIONS
from xlsolver.planners.dedication.reading.listings import Listing, Remarks, business_days
from xlsolver.planners.dedication.terms import Payments, years_between
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry

# No market is closed for longer, in years.
_LONGEST_WAIT = 7 / 365
_TOO_LATE = (
    "A liability falls on a weekend or holiday, and so does a payment counted towards it, which will arrive only on "
    'the next business day: {}. If the liability cannot wait, add the setting "Business day convention" with '
    '"following".'
)


class Paydays:
    """With no `convention`, payments stay on their dates, and one that would then come too late gets a note."""

    def __init__(self, convention: Entry, due: Collection[float], entries: Entries, remarks: Remarks) -> None:
        self._convention = None if convention.is_blank else entries.word(convention, CONVENTIONS)
        self._due, self._remarks = sorted(due), remarks

    def received(self, listing: Listing, payments: Payments, settlement: date) -> Payments:
        def moved(years: float) -> float:
            day = settlement + timedelta(round(365 * years))
            return years_between(settlement, business_days(listing.market).following(day))

        def is_late(years: float) -> bool:
            place = bisect.bisect_left(self._due, years)
            return any(due < years + _LONGEST_WAIT and due < moved(years) for due in self._due[place : place + 1])

        if self._convention == "following":
            return [(moved(years), amount) for years, amount in payments]
        if self._convention is None and any(is_late(years) for years, _ in payments):
            self._remarks.add(_TOO_LATE, listing, "Maturity")
        return payments
