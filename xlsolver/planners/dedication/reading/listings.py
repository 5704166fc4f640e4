"""The rows of a price list: what each bond is called, what kind it is, and which market's conventions it follows."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum
from functools import cache, cached_property

from xlsolver.notes import note
from xlsolver.planners.day_counts import Calendar, centre_holidays
from xlsolver.planners.dedication.headers import NAMES
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Table, header_key
from xlsolver.workbook.values import NOT_AVAILABLE, as_text

_NOTHING = {"", "na", "nan", "none", "null", "nana", "notapplicable", "nanotapplicable", "nafieldnotapplicable"}
_MOST_NAMED = 4
_HIGHEST_COUPON = 15
_PAY_YEARLY = ("XS", "DE", "FR", "NL", "BE", "AT", "ES", "PT", "IE", "FI", "CH", "SE", "DK", "NO", "EU")

_GILT = re.compile(r"\b(UK(T|TB|S|R|GI|TI)|gilts?|treasury stock|(UK|United Kingdom) (treasury|government))\b", re.I)
_BRITISH = re.compile(r"\bGB[0-9A-Z]{10}\b")
_GOVERNMENT = re.compile(r"\b(treasury|tsy|conventional)\b", re.I)
_US_TREASURY = re.compile(
    r"\b((US)?912[0-9A-Z]{6}\d?|UST|U\.?S\.? treas\w*|united states treas\w*|market based)\b", re.I
)
_EUROPEAN = re.compile(r"\b((?i:bund|bobl|schatz|bundes\w+)|DBR|OBL|BKO|OAT|FRTR|OLO|DSL|SPGB|RAGB)\b")
_NO_COUPON = re.compile(r"\b(t?bills?|strips?|stripped|zeros?|discount|UKTB|UKS|UKR)\b", re.I)


class Market(Enum):
    """Each has the place whose business days it keeps."""

    GILTS = "London"
    US_TREASURIES = "New York"
    OTHER = ""


@cache
def business_days(market: Market) -> Calendar:
    holidays = centre_holidays(market.value) if market.value else None
    return Calendar(centres=() if holidays is None else (holidays,))


def is_stated(entry: Entry) -> bool:
    """Lists fill their gaps with N/A, or with dashes."""
    if isinstance(entry.value, str):
        return header_key(entry.value.replace("(", " ")) not in _NOTHING
    return entry.value is not None and entry.value != NOT_AVAILABLE


@dataclass(eq=False)
class Listing:
    row: Mapping[str, Entry]
    name: str = ""
    bond_class: str = ""

    def text(self, *columns: str) -> str:
        return " ".join(as_text(self.row[column].value) for column in columns if self.has(column))

    def has(self, column: str) -> bool:
        return is_stated(self.row[column])

    def date(self, column: str, entries: Entries) -> date | None:
        return entries.date(self.row[column]) if self.has(column) else None

    @cached_property
    def words(self) -> str:
        """All that says what the bond is."""
        return self.text(*NAMES, "Type", "Coupon type", "Class")

    @cached_property
    def market(self) -> Market:
        if _GILT.search(f"{self.words} {self.row['Name'].header} {self.row['Type'].header}") or (
            _BRITISH.search(self.words) and _GOVERNMENT.search(self.words)
        ):
            return Market.GILTS
        return Market.US_TREASURIES if _US_TREASURY.search(self.words) else Market.OTHER

    @property
    def pays_yearly(self) -> bool:
        """As bonds mostly do in the euro area and its neighbours, other than Italy."""
        isin = self.text("Identifier")
        if len(isin) == 12:
            return isin.startswith(_PAY_YEARLY)
        return header_key(self.row["Identifier"].header) == "wkn" or bool(_EUROPEAN.search(self.words))

    @property
    def coupon_as_description(self) -> float | None:
        """German lists describe a bond by its coupon, in a cell before that of its name."""
        value = self.row["Description"].value
        return value if type(value) is float and 0 <= value < _HIGHEST_COUPON else None

    @property
    def is_named_a_zero(self) -> bool:
        return bool(_NO_COUPON.search(self.words))

    @property
    def is_listed_as_a_zero(self) -> bool:
        """By its publisher, who may show a bill's yield, or the coupon that a strip was cut from, as its rate."""
        return not self.row["Bond"].header and bool(_NO_COUPON.search(self.text("Type", "Coupon type")))


class Remarks:
    """Makes one note of all the bonds of which the same is said."""

    def __init__(self) -> None:
        self._said: dict[str, list[tuple[Listing, Entry]]] = defaultdict(list)

    def add(self, text: str, listing: Listing, column: str) -> None:
        """`text` has {} where the bonds are named."""
        self._said[text].append((listing, listing.row[column if listing.row[column].header else "Maturity"]))

    def give(self) -> None:
        for text, said in self._said.items():
            (first, entry), more = said[0], len(said) - _MOST_NAMED
            names = [f"{first.name} at {entry.where}", *(listing.name for listing, _ in said[1:_MOST_NAMED])]
            note(text.format(", ".join(names) + (f" and {more:,} more" if more > 0 else "")), entry.cell)


def list_bonds(table: Table, entries: Entries) -> list[Listing]:
    listings = [Listing(row) for row in table.rows]
    if "Bond" not in table.headers:
        # A publisher's headings, such as Ultra-Short, stand alone in their rows.
        listings = [each for each in listings if sum(not entry.is_blank for entry in each.row.values()) > 1]
    _name(listings, [column for column in NAMES if column in table.headers], entries)
    column, classes = "Class" if "Class" in table.headers else "Type", dict[str, str]()
    for listing in listings:
        given = entries.name(listing.row[column], may_be_blank=True)
        listing.bond_class = classes.setdefault(given.casefold(), given)
    return listings


def _name(listings: Sequence[Listing], columns: Sequence[str], entries: Entries) -> None:
    """Publishers give several bills one name, or give no names at all. A user's own names must differ."""
    if "Bond" in columns and "Identifier" not in columns:
        entries.unique_names([listing.row["Bond"] for listing in listings if listing.has("Maturity")])
    for listing in listings:
        own = [column for column in columns if column != "Description" or listing.coupon_as_description is None]
        entry = next((listing.row[column] for column in own if not listing.row[column].is_blank), None)
        listing.name = _plain(entries.name(entry)) if entry else listing.text("Coupon", "Maturity") or "A row"
    for details in (["Identifier"], ["Coupon", "Maturity"]):
        counts = Counter(listing.name.casefold() for listing in listings)
        for listing in listings:
            detail = _plain(listing.text(*details))
            if counts[listing.name.casefold()] > 1 and detail not in listing.name:
                listing.name += f" ({detail})"
    seen = Counter[str]()
    for listing in listings:
        seen[key := listing.name.casefold()] += 1
        listing.name += f" (line {seen[key]})" if seen[key] > 1 else ""


def _plain(text: str) -> str:
    """Brokers write a CUSIP as ="912828R36", so that Excel keeps it as text."""
    return re.sub(r'^="(.*)"$', r"\1", text)
