"""Prices and coupons as dealers write them: in 32nds, in fractions, and as rates of discount."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from statistics import median

from xlsolver.notes import note
from xlsolver.planners.dedication.headers import NAMES, PRICES
from xlsolver.planners.dedication.reading.listings import Listing, Remarks, is_stated
from xlsolver.tables.entries import Entries, has_unit
from xlsolver.tables.numbers import NotANumber, to_number
from xlsolver.tables.specs import Entry, Table

LIKELY_RATE = 0.24
"""Above this, a plain number is a percentage."""
LONGEST_BILL = 1.02

_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?(\d{1,3})/(2|4|8|16|32|64|128|256)")
_THIRTY_SECONDS = re.compile(r"(\d{1,3})[-:'’–]([0-2]?\d|3[01])(?:(\+)|(?<=\d\d)([0-7])| ([1-7])/([248])|(\.\d+))?")
_WITH_SIZE = re.compile(r"([\d.]+) ?/ ?[\d,]+ ?\([\d,]+\)")
_IN_NAME = re.compile(
    r"(?<![\d./])(\d{1,2}(?:\.\d+|[ -](?:1/2|[13]/4|[1357]/8))?|1/2|[13]/4|[1357]/8)(?: ?%| \d\d?/(?:\d\d?/)?\d\d)"
)
_NOT_A_COUPON = "Bills and strips pay only their face value, so the rate is not taken as a coupon for {}."
_NO_COUPON = "With no coupon given, these are taken to pay only their face value: {}. If one has a coupon, type it."


def _text(text: str) -> str:
    """With 4¼ as 4 1/4."""
    spaced = "".join(f" {sign}" if unicodedata.category(sign) == "No" else sign for sign in text)
    return " ".join(unicodedata.normalize("NFKC", spaced).replace("⁄", "/").split())


def _fraction(text: str) -> float | None:
    match = _FRACTION.fullmatch(text)
    return int(match[1] or 0) + int(match[2]) / int(match[3]) if match and int(match[2]) < int(match[3]) else None


def _dealers_price(entry: Entry) -> float | None:
    """99-16+ is 99 and 16½ 32nds. A third digit is in eighths of a 32nd."""
    if not isinstance(entry.value, str):
        return None
    if sized := _WITH_SIZE.fullmatch(text := _text(entry.value)):
        return _if_number(entry._replace(value=sized[1]))
    if (match := _THIRTY_SECONDS.fullmatch(text)) is None:
        return _fraction(text)
    whole, ticks, half, eighths, above, below, decimals = match.groups()
    part = 0.5 * bool(half) + int(eighths or 0) / 8 + int(above or 0) / int(below or 1) + float(decimals or 0)
    return int(whole) + (int(ticks) + part) / 32


def _if_number(entry: Entry) -> float | None:
    with suppress(NotANumber):
        return to_number(entry.value, ".")
    return None


def has_price(entry: Entry) -> bool:
    """FedInvest shows 0 for what it does not offer."""
    return is_stated(entry) and _if_number(entry) != 0


def read_price(entry: Entry, entries: Entries) -> float:
    price = _dealers_price(entry)
    return (
        entries.number(entry, if_missing="Type the price there.") * (100 if has_unit(entry) else 1)
        if price is None
        else price
    )


def price_column(table: Table) -> str:
    """The one to buy at, of those that hold any price."""
    present = [column for column in PRICES if column in table.headers]
    filled = [column for column in present if any(map(has_price, table.column(column)))] or present
    chosen = filled[0]
    if chosen == "Ask" and "Bid" in filled and table.headers["Ask"].casefold().startswith("buy"):
        # Buy and Sell may be the dealer's view or the client's. The client pays the higher.
        pairs = [[_dealers_price(row[side]) or _if_number(row[side]) for side in ("Ask", "Bid")] for row in table.rows]
        if median([buy - sell for buy, sell in pairs if buy and sell] or [0]) < 0:
            chosen = "Bid"
    if chosen != "Price" or "Ask" in filled:
        caution = " A bid is what a seller gets, so buying will cost more." * (filled == ["Bid"])
        note(
            f'Bonds are bought at the prices under "{table.headers[chosen]}" in the table at {table.place}.{caution} '
            "To use another column, make it the only one headed Price.",
            table.rows[0][chosen].cell,
        )
    return chosen


def as_thirty_seconds(price: float) -> float | None:
    """The Wall Street Journal prints 99 and 25¾ 32nds as 99.256. None if these digits cannot mean that."""
    thousandths = round(1000 * price)
    whole, ticks, eighths = thousandths // 1000, thousandths % 1000 // 10, thousandths % 10
    fits = math.isclose(thousandths, 1000 * price, abs_tol=1e-6) and ticks < 32 and eighths < 8
    return whole + (ticks + eighths / 8) / 32 if fits else None


def read_yields(listings: Sequence[Listing]) -> list[float | None]:
    """They serve only to check the prices, so one that cannot be read is None, and no fault."""
    column = [listing.row["Yield"] for listing in listings]
    numbers = [_if_number(entry) for entry in column]
    plain = [abs(number) for number, entry in zip(numbers, column, strict=True) if number and not has_unit(entry)]
    scale = 100 if plain and median(plain) > LIKELY_RATE else 1
    rates = [(number or 0) / (1 if has_unit(entry) else scale) for number, entry in zip(numbers, column, strict=True)]
    return [rate if 0 < abs(rate) < 0.5 else None for rate in rates]


def read_coupons(
    listings: Sequence[Listing], years: Sequence[float] | None, entries: Entries, remarks: Remarks
) -> list[float]:
    """Per 100 of face. `years` are those to each maturity, if the plan has dates."""
    coupons: dict[Listing, float] = {}
    for place, listing in enumerate(listings):
        entry = listing.row["Coupon"]
        if listing.is_listed_as_a_zero:
            coupons[listing] = 0.0
            if _if_number(entry):
                remarks.add(_NOT_A_COUPON, listing, "Coupon")
        elif listing.has("Coupon"):
            if isinstance(entry.value, str) and (typed := _fraction(_text(entry.value).rstrip("% "))) is not None:
                coupons[listing] = typed
        elif listing.is_named_a_zero:
            coupons[listing] = 0.0
        elif not entry.header and listing.coupon_as_description is not None:
            coupons[listing] = listing.coupon_as_description
        elif named := _IN_NAME.search(_text(listing.text(*NAMES))):
            coupons[listing] = _fraction(named[1]) or float(named[1])
        elif not entry.is_blank or (
            years and not entry.header and (years[place] < LONGEST_BILL or listing.has("Yield"))
        ):
            remarks.add(_NO_COUPON, listing, "Coupon")
            coupons[listing] = 0.0
    others = [listing for listing in listings if listing not in coupons]
    coupons.update(zip(others, _per_hundred([listing.row["Coupon"] for listing in others], entries), strict=True))
    return [coupons[listing] for listing in listings]


def _per_hundred(column: list[Entry], entries: Entries) -> list[float]:
    """People type 5 as often as 5%, and the column as a whole tells which."""
    numbers = [entries.amount(entry) for entry in column]
    plain = {number for number, entry in zip(numbers, column, strict=True) if number > 0 and not has_unit(entry)}
    is_per_hundred = any(number > LIKELY_RATE for number in plain)
    for number, entry in zip(numbers, column, strict=True):
        if number in plain and not has_unit(entry) and (number < 0.1 if is_per_hundred else plain == {0.125}):
            entries.refuse(
                entry,
                f"That could mean {number:g}% or {100 * number:g}%. Type every coupon with a % sign, or this one as "
                "text.",
            )
    return [
        number * (1 if is_per_hundred and not has_unit(entry) else 100)
        for number, entry in zip(numbers, column, strict=True)
    ]
