"""From the rows of the Bonds table to the bonds that the plan may buy."""

import math
from collections.abc import Collection, Sequence
from datetime import date, timedelta

from xlsolver.errors import ModelError, one_of
from xlsolver.planners.dedication.headers import BONDS, FREQUENCIES
from xlsolver.planners.dedication.reading.conventions import Conventions, Quoted, Terms
from xlsolver.planners.dedication.reading.listings import Listing, Remarks
from xlsolver.planners.dedication.reading.paydays import Paydays
from xlsolver.planners.dedication.reading.prices import Priced, check_range, dated_prices
from xlsolver.planners.dedication.reading.quotes import has_price, price_column, read_coupons, read_price
from xlsolver.planners.dedication.reading.screening import (
    MATURED,
    SUPERSEDED,
    UNPRICED,
    Reason,
    reason_to_leave,
    superseded,
)
from xlsolver.planners.dedication.reading.timeline import Timeline
from xlsolver.planners.dedication.terms import FACE, Bond, LeftOut, Payments, yearly_payments
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Inputs


def read_bonds(
    inputs: Inputs, listings: Sequence[Listing], entries: Entries, timeline: Timeline, due: Collection[float]
) -> tuple[list[Bond], list[LeftOut]]:
    """Those that may be bought, and the others. `due` are the times of the liabilities."""
    reader = _BondReader(inputs, entries, timeline, due)
    years = reader.maturities(listings)
    bonds = reader.by_year(years) if timeline.settlement is None else reader.by_date(years, timeline.settlement)
    reasons = reader.reasons
    if not bonds and not entries.faults:
        with_cures = {reason: listing for listing, reason in reversed(reasons.items())}
        raise ModelError(
            f"No bond in the table at {inputs.tables[BONDS.name].place} can be bought: each is marked "
            f"{one_of(reason.label for reason in with_cures)}. Check the settlement date, or add other bonds.",
            *(reason.explanation.format(listing.name) for reason, listing in with_cures.items()),
        )
    if not entries.faults:
        reader.remarks.give()
    return bonds, [LeftOut(listing.name, reasons[listing].label) for listing in listings if listing in reasons]


class _BondReader:
    def __init__(self, inputs: Inputs, entries: Entries, timeline: Timeline, due: Collection[float]) -> None:
        self._entries, self._timeline, self._default_frequency = entries, timeline, inputs.setting("Default frequency")
        table = inputs.tables[BONDS.name]
        self._column = price_column(table)
        self._is_dirty = self._column == "Dirty price" or "dirty" in table.headers[self._column].casefold()
        self.remarks, self.reasons = Remarks(), dict[Listing, Reason]()
        self._paydays = Paydays(inputs.setting("Business day convention"), due, entries, self.remarks)

    def _leave(self, listing: Listing, reason: Reason) -> None:
        self.reasons[listing] = reason
        self.remarks.add(reason.explanation, listing, self._column if reason is UNPRICED else "Maturity")

    def maturities(self, listings: Sequence[Listing]) -> dict[Listing, float]:
        """In years, for the bonds that are not left out."""
        kept, older = {}, superseded(listings, self._entries)
        for listing in listings:
            if reason := SUPERSEDED if listing in older else reason_to_leave(listing, self._column):
                self._leave(listing, reason)
            elif years := self._timeline.maturity(listing, self.remarks):
                kept[listing] = years
            elif years is not None:
                self._leave(listing, MATURED)
        return kept

    def by_year(self, years: dict[Listing, float]) -> list[Bond]:
        entries, bonds = self._entries, []
        for entry in (self._default_frequency, *(listing.row["Frequency"] for listing in years)):
            if not entry.is_blank and entries.word(entry, FREQUENCIES) not in ("1", None):
                entries.refuse(entry, "By year, a coupon is paid once a year. Clear this, or use dates.")
        for listing, coupon in zip(years, read_coupons(list(years), None, entries, self.remarks), strict=True):
            check_range(listing, self._column, price := read_price(listing.row[self._column], entries), entries)
            accrued = entries.number(listing.row["Accrued"]) if listing.has("Accrued") else 0.0
            payments = yearly_payments(coupon, int(years[listing]))
            bonds.append(self._bond(listing, price, accrued, payments, coupon, years[listing]))
        return bonds

    def by_date(self, years: dict[Listing, float], settlement: date) -> list[Bond]:
        entries, remarks = self._entries, self.remarks
        coupons = read_coupons(list(years), list(years.values()), entries, remarks)
        quotes = {listing: read_price(listing.row[self._column], entries) for listing in years}
        quoted = [
            Quoted(
                listing,
                coupon,
                settlement + timedelta(round(365 * term)),
                self._listed_accrued(listing, quotes[listing]),
            )
            for (listing, term), coupon in zip(years.items(), coupons, strict=True)
            if math.isfinite(coupon)
        ]
        found = Conventions(settlement, self._default_frequency, entries, remarks).terms(quoted)
        kept: dict[Listing, Terms] = {}
        for quote, terms in zip(quoted, found, strict=True):
            if isinstance(terms, Reason):
                self._leave(quote.listing, terms)
            else:
                kept[quote.listing] = terms
        priced = [Priced(listing, terms.schedule, quotes[listing]) for listing, terms in kept.items()]
        prices = dated_prices(priced, self._column, settlement, entries, remarks)
        bonds = []
        for (listing, (schedule, is_ex, accrued)), price in zip(kept.items(), prices, strict=True):
            payments = self._paydays.received(listing, schedule.payments(settlement, is_ex), settlement)
            bonds.append(self._bond(listing, price, accrued, payments, schedule.coupon, years[listing]))
        return bonds

    def _listed_accrued(self, listing: Listing, price: float) -> float | None:
        accrued = math.nan
        if listing.has("Accrued"):
            accrued = self._entries.number(listing.row["Accrued"])
        elif self._column == "Price" and not self._is_dirty and has_price(dirty := listing.row["Dirty price"]):
            accrued = read_price(dirty, self._entries) - price
        return accrued if math.isfinite(accrued) else None

    def _bond(
        self, listing: Listing, price: float, accrued: float, payments: Payments, coupon: float, years: float
    ) -> Bond:
        if listing.has("Redemption price") and payments:
            redemption = read_price(listing.row["Redemption price"], self._entries)
            check_range(listing, "Redemption price", redemption, self._entries)
            payments = [*payments[:-1], (payments[-1][0], payments[-1][1] + redemption - FACE)]
        return Bond(
            listing.name,
            price - accrued if self._is_dirty else price,
            accrued,
            payments,
            listing.bond_class,
            self._entries.amount(listing.row["Lot"], 0.0),
            self._entries.limit(listing.row["Available"]),
            coupon,
            self._timeline.period_at(years),
        )
