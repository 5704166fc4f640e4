"""The clean prices of a list, checked against the yields that it gives for them."""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from xlsolver.notes import note
from xlsolver.planners.day_counts import DayCount
from xlsolver.planners.dedication.coupons import Schedule
from xlsolver.planners.dedication.reading.listings import Listing, Market, Remarks
from xlsolver.planners.dedication.reading.quotes import LIKELY_RATE, LONGEST_BILL, as_thirty_seconds, read_yields
from xlsolver.planners.dedication.terms import FACE, years_between
from xlsolver.tables.entries import Entries

_LOWEST_PRICE, _HIGHEST_PRICE = 2, 500
# Of decimal prices, about a quarter could pass for 32nds: so many in a row do by chance once in 50,000 lists.
_PROOF_OF_32NDS = 8
# Room for a yield that is rounded, is that of the bid, or compounds in another way.
_YIELD_SLACK, _PRICE_SLACK = 0.0025, 0.1

_AT_A_DISCOUNT = "Quotes are read as rates of discount, on a year of 360 days, for {}. If they are not, type prices."
_OFF_YIELD = "The price does not give the list's own yield for {}. Check the price, the coupon and the maturity."
_HAS_A_COUPON = "By its yield, that bond has a coupon. Put the coupons in a column headed Coupon."


class Priced(NamedTuple):
    listing: Listing
    schedule: Schedule
    quote: float


def check_range(listing: Listing, column: str, price: float, entries: Entries) -> None:
    if price < _LOWEST_PRICE or price > _HIGHEST_PRICE:
        entries.refuse(listing.row[column], "Type the price for 100 of face value, such as 98.5.")


def dated_prices(
    bonds: Sequence[Priced], column: str, settlement: date, entries: Entries, remarks: Remarks
) -> list[float]:
    yields = read_yields([bond.listing for bond in bonds])
    rates = [_is_a_rate(bond, settlement) for bond in bonds]
    prices = {place: bond.quote for place, bond in enumerate(bonds) if not rates[place] and math.isfinite(bond.quote)}
    implied = {
        place: bonds[place].schedule.clean_price(settlement, rate) for place in prices if (rate := yields[place])
    }
    prices = _in_decimals(bonds, column, prices, implied)
    for place, bond in enumerate(bonds):
        if rates[place]:
            prices[place] = _discounted(bond, column, settlement, entries, remarks)
        check_range(bond.listing, column, prices.setdefault(place, math.nan), entries)
        if (rate := yields[place]) and not (column.startswith("Dirty") and bond.schedule.coupon):
            high, low = (bond.schedule.clean_price(settlement, rate + side * _YIELD_SLACK) for side in (-1, 1))
            if prices[place] < low - _PRICE_SLACK or prices[place] > high + _PRICE_SLACK:
                remarks.add(_OFF_YIELD, bond.listing, column)
                if not (bond.schedule.coupon or bond.listing.row["Coupon"].header or bond.listing.is_named_a_zero):
                    entries.refuse(bond.listing.row[column], _HAS_A_COUPON)
    return [prices[place] for place in range(len(bonds))]


def _is_a_rate(bond: Priced, settlement: date) -> bool:
    """No bill costs so little."""
    is_bill = not bond.schedule.coupon and years_between(settlement, bond.schedule.maturity) < LONGEST_BILL
    return is_bill and 0 < bond.quote < 100 * LIKELY_RATE


def _discounted(bond: Priced, column: str, settlement: date, entries: Entries, remarks: Remarks) -> float:
    """American bills are bid and asked at a discount. Elsewhere, such a number may as well be a yield."""
    market = bond.listing.market
    is_american = market is Market.US_TREASURIES or (market is Market.OTHER and column in ("Ask", "Bid"))
    if not is_american or bond.quote < LIKELY_RATE:
        entries.refuse(bond.listing.row[column], "Type the bill's price for 100 of face value, such as 98.5.")
        return math.nan
    remarks.add(_AT_A_DISCOUNT, bond.listing, column)
    return FACE - bond.quote * DayCount.ACT_360.years(settlement, bond.schedule.maturity)


def _in_decimals(
    bonds: Sequence[Priced], column: str, prices: dict[int, float], implied: dict[int, float]
) -> dict[int, float]:
    """Turns 99.16 into 99.5 where the list's yields, or failing those its digits, show that it means 32nds."""
    ticks = {place: turned for place, price in prices.items() if (turned := as_thirty_seconds(price)) is not None}
    if len(ticks) < len(prices) or ticks == prices:
        return prices
    entry = bonds[next(iter(prices))].listing.row[column]
    is_suspect = len({round(price % 1, 3) for price in prices.values()}) >= _PROOF_OF_32NDS
    if implied:
        as_ticks, as_typed = (sum(abs(way[place] - implied[place]) for place in implied) for way in (ticks, prices))
        is_proven = as_ticks < as_typed / (1 if is_suspect else 4) and (is_suspect or column != "Price")
    else:
        is_proven = is_suspect and column != "Price"
    if is_proven:
        note(f"The prices from {entry.where} on are read as 32nds, so that 99.16 is 99.5.", entry.cell)
    elif is_suspect or (column != "Price" and not implied):
        note(
            f"The prices from {entry.where} on are read as decimals. If they are 32nds, type 99.16 as 99-16.",
            entry.cell,
        )
    return ticks if is_proven else prices
