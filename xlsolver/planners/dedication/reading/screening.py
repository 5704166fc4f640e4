"""Which bonds of a list cannot cover a liability, because their payments are not certain or they cannot be bought."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from xlsolver.planners.dedication.reading.listings import Listing
from xlsolver.planners.dedication.reading.quotes import has_price
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import header_key


class Reason(NamedTuple):
    label: str
    explanation: str
    """The note, with {} where the bonds are named."""


_IF_FIXED = "If one has fixed payments after all, put Conventional in its Type column."
INDEX_LINKED = Reason("index-linked", f"Left out as index-linked, since the payments are not known: {{}}. {_IF_FIXED}")
FLOATING = Reason("floating rate", f"Left out as floating or variable, since the coupons may change: {{}}. {_IF_FIXED}")
CALLABLE = Reason(
    "callable",
    "Left out as callable, since the issuer may repay early: {}. To count on one until its maturity, clear what marks "
    "it as callable.",
)
UNDATED = Reason("no maturity", "Left out with no maturity: {}. If one is a bond that will be repaid, type the date.")
UNPRICED = Reason("no price", "Left out with no price to buy at: {}. Type a price to let the plan buy one.")
SUPERSEDED = Reason("older price", "Left out since the list has a later price for the same bond: {}.")
MATURED = Reason("matured", "Left out as maturing on or before the settlement date: {}.")
NOT_ISSUED = Reason("not yet issued", "Left out as not yet issued on the settlement date: {}.")
IRREGULAR = Reason(
    "irregular coupons",
    "Left out since the coupons do not count back evenly from the maturity: {}. Check Frequency and First coupon.",
)

_INDEX_LINKED = re.compile(
    r"\b(TIPS|TII|TIIS|ILB?|I/L|UKGI|UKTI|OAT[€E]?i|DBRI|RPI|CPI(?! (?!Link|Bond)[A-Z][a-z]))\b"
    r"|(?i:\b(index|idx)[- ]?l|\binfla?(tion)?\b|\binflationsind|\blinker|\bindex[ée]|€i\b|\bBTP Italia)"
)
_FLOATING = re.compile(r"\b(FRNs?|float\w*|fltg?|variable|step[- ]?(up|down)|SOFR|SONIA|EURIBOR)\b", re.I)
_CALLABLE = re.compile(r"(?<!non-)(?<!non )(?<!not )\b(callable|sinkable|sinking fund)\b", re.I)
_PERPETUAL = re.compile(r"\b(perp\w*|undated)\b", re.I)
_CODES = re.compile(r"[A-Z]{1,4}( [A-Z]{1,4})*")
_FIXED = {"conventional", "nominal"}
_NO = {"no", "n", "false", "0", "noncallable", "notcallable", "atmaturity", "bullet", "normal", "putable"}


def reason_to_leave(listing: Listing, price_column: str) -> Reason | None:
    def says(column: str, answers: set[str]) -> bool:
        return header_key(listing.text(column)) in answers

    if not says("Type", _FIXED):
        if _INDEX_LINKED.search(listing.words) or (listing.has("Index ratio") and not says("Index ratio", {"0", "1"})):
            return INDEX_LINKED
        if _FLOATING.search(f"{listing.words} {listing.text('Coupon')}"):
            return FLOATING
    is_marked = any(listing.has(column) and not says(column, _NO) for column in ("Call date", "Callable"))
    # Among a broker's codes for a bond's attributes, CP is call protection.
    codes = listing.text("Attributes")
    is_unprotected = says("Call protected", _NO) or (_CODES.fullmatch(codes) and "CP" not in codes.split())
    if is_marked or is_unprotected or _CALLABLE.search(listing.words):
        return CALLABLE
    if not has_price(listing.row[price_column]):
        return UNPRICED
    # A blank is more likely a slip, and is refused.
    is_undated = not (listing.has("Maturity") or listing.row["Maturity"].is_blank)
    return UNDATED if is_undated or _PERPETUAL.search(listing.text("Maturity", "Type")) else None


def superseded(listings: Sequence[Listing], entries: Entries) -> set[Listing]:
    """In a list that covers several days, the plan would otherwise buy each bond on its cheapest."""
    days: dict[str, dict[Listing, date]] = defaultdict(dict)
    for listing in listings:
        if day := listing.date("Price date", entries):
            days[f"{listing.words} {listing.text('Coupon', 'Maturity')}"][listing] = day
    latest = {bond: max(priced.values()) for bond, priced in days.items()}
    return {listing for bond, priced in days.items() for listing, day in priced.items() if day < latest[bond]}
