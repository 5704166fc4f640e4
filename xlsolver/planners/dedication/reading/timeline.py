"""Whether a plan runs by years or by dates, and from when."""

import math
import re
from collections.abc import Sequence
from datetime import date

from xlsolver.notes import note
from xlsolver.planners.day_counts import add_months
from xlsolver.planners.dedication.headers import LIABILITIES
from xlsolver.planners.dedication.reading.listings import Listing, Remarks, business_days
from xlsolver.planners.dedication.terms import years_between
from xlsolver.tables.dates import date_order, is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import SerialDate, as_text

MOST_YEARS = 150
# No list has a price for a bond that was repaid so long ago.
_STALEST_YEARS = 20
_FEWEST_SWAPPED = 3
_CENTURY = "Excel reads a year such as 55 as 1955. It is taken as 2055, and so on, for {}."


class Timeline:
    def __init__(self, inputs: Inputs, entries: Entries, listings: Sequence[Listing]) -> None:
        self._entries = entries
        maturities = [listing.row["Maturity"] for listing in listings]
        self.settlement: date | None = None
        if any(is_date(entry.value) for entry in [*(row["Due"] for row in inputs.rows(LIABILITIES)), *maturities]):
            self._refuse_swapped(maturities)
            entries.faults.raise_any()
            self.settlement = self._settlement(inputs.setting("Settlement date"), listings)
            entries.faults.raise_any()
        start = entries.number(inputs.setting("Start year"), 0.0)
        self._start_year = int(start) if math.isfinite(start) else 0

    def _settlement(self, setting: Entry, listings: Sequence[Listing]) -> date | None:
        dated = [listing for listing in listings if listing.has("Price date")]
        if not setting.is_blank or len({listing.text("Price date") for listing in dated}) != 1:
            return self._entries.date(setting)
        if (priced := dated[0].date("Price date", self._entries)) is None:
            return None
        day, entry = business_days(dated[0].market).shift(priced, 1), dated[0].row["Price date"]
        note(
            f"The bonds are taken to settle on {day}, the business day after {entry.where}. For another day, give the "
            'setting "Settlement date".',
            entry.cell,
        )
        return day

    def _refuse_swapped(self, maturities: Sequence[Entry]) -> None:
        """Opening another country's list, Excel leaves 22/07/2030 as text, and turns 07/12/2030 into 12 July."""
        texts = [entry for entry in maturities if isinstance(entry.value, str) and date_order([entry.value])]
        days = [entry.value.moment.day for entry in maturities if isinstance(entry.value, SerialDate)]
        if min(len(texts), len(days)) >= _FEWEST_SWAPPED and max(days) <= 12:
            self._entries.refuse(
                texts[0],
                "Other maturities are real dates, in which Excel seems to have swapped the day and the month. Bring "
                "the list in again with Data > From Text/CSV, and choose the locale of its publisher.",
            )

    def period_at(self, years: float) -> int | date:
        if self.settlement is None:
            return self._start_year + int(years)
        return date.fromordinal(self.settlement.toordinal() + round(365 * years))

    def maturity(self, listing: Listing, remarks: Remarks) -> float | None:
        """In years from the purchase. With dates, it is 0 for a bond that has been repaid."""
        entry = listing.row["Maturity"]
        if self.settlement is not None and is_date(entry.value) and (day := self._entries.date(entry)):
            if day.year < min(2000, self.settlement.year - _STALEST_YEARS):
                remarks.add(_CENTURY, listing, "Maturity")
                day = add_months(day, 1200)
            if (years := years_between(self.settlement, day)) <= MOST_YEARS:
                return max(years, 0.0)
        return self.years(entry, may_be_now=False)

    def years(self, entry: Entry, may_be_now: bool) -> float | None:
        """From the purchase."""
        entries = self._entries
        if self.settlement is not None:
            day = entries.date(entry)
            years = math.nan if day is None else years_between(self.settlement, day)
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
