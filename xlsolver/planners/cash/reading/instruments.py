"""Reads the instruments."""

import math
import re
from dataclasses import replace
from datetime import date

from xlsolver.notes import note
from xlsolver.planners.cash.headers import DAY_COUNTS, DEALS_DONE, INSTRUMENTS, PERS, QUOTES, TYPES, YES_OR_NO
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.rates import RateReader, Row
from xlsolver.planners.cash.reading.tenors import TenorReader, is_interest_period, tenor_texts
from xlsolver.planners.cash.terms import Instrument, InstrumentKind
from xlsolver.planners.cash.timeline import ONE_PERIOD, Dated, Labelled, Per, Tenor
from xlsolver.planners.day_counts import DayCount
from xlsolver.tables.dates import is_date
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs
from xlsolver.workbook.values import CellError, Uncalculated, as_text

_LIKELY_FEE = 0.04
_FACILITY, _EXISTING, _OVERDRAFT, _BILL = "revolving facility", "existing loan", "overdraft", "treasury bill"
_KINDS = {kind.value: kind for kind in InstrumentKind} | {
    _FACILITY: InstrumentKind.TERM_BORROWING,
    _EXISTING: InstrumentKind.TERM_BORROWING,
    _OVERDRAFT: InstrumentKind.LINE,
    _BILL: InstrumentKind.TERM_DEPOSIT,
}
_FOR_DEALS = (
    "Limit", "From", "Until", "Drawing cost", "Repayment cost", "Fixed cost", "Counterparty", "Minimum ticket", "Lot",
    "Notice",
)  # fmt: skip
# Where a dash cannot be taken for a figure.
_IN_WORDS = ("Benchmark", "Tenor", "Notice", "Drawn under", "From", "Until", "Expiry")
_NOT_APPLICABLE = ("-", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na", "n.a.")
_OF_MARGIN = re.compile(r"(\d+(?:\.\d+)?) ?% (?:of|x) (?:the )?(?:applicable )?margin")


class InstrumentReader:
    def __init__(self, inputs: Inputs, forecast: Forecast, entries: Entries) -> None:
        self._forecast, self._entries, self._table = forecast, entries, inputs.tables[INSTRUMENTS.name]
        for row in self._table.rows:
            row |= {
                name: row[name]._replace(value=None)
                for name in _IN_WORDS
                if as_text(row[name].value).casefold() in _NOT_APPLICABLE
            }
        self._names = entries.unique_names(self._table.column("Instrument"))
        self._rates, self._tenors = RateReader(inputs, self._names, forecast, entries), TenorReader(forecast, entries)
        self._smallest = entries.amount(inputs.setting("Smallest deal"), 0.0)
        self._dealt = {as_text(row["Instrument"].value).casefold() for row in inputs.rows(DEALS_DONE)}
        self._dealt |= {as_text(row["Instrument"].value).casefold() for row in self._table.rows if row["Balance"].value}

    def read(self) -> tuple[list[Instrument], list[int | None]]:
        """One for each row, and the position of the facility that each is drawn under."""
        rows = self._table.rows
        instruments = [self._instrument(name, row) for name, row in zip(self._names, rows, strict=True)]
        accounts = [row for row, each in zip(rows, instruments, strict=True) if each.kind is InstrumentKind.ACCOUNT]
        for row in accounts[1:]:
            self._entries.refuse(row["Type"], "A plan has one current account. Make this one a deposit.")
        parents = [self._parent(place, instruments) for place in range(len(rows))]
        for place, parent in enumerate(parents):
            if parent is not None:
                own, outer = instruments[place].window, instruments[parent].window
                window = range(first := max(own.start, outer.start), max(min(own.stop, outer.stop), first))
                expiry = min(filter(None, (instruments[place].expiry, instruments[parent].expiry)), default=None)
                instruments[place] = replace(instruments[place], window=window, expiry=expiry, is_committed=False)
        return instruments, parents

    def _instrument(self, name: str, row: Row) -> Instrument:
        entries, word = self._entries, self._type(row)
        kind = _KINDS[word] if word else InstrumentKind.LINE if row["Tenor"].is_blank else InstrumentKind.TERM_DEPOSIT
        notice = self._tenors.notice(row["Notice"], kind is InstrumentKind.NOTICE)
        if kind is InstrumentKind.NOTICE and row["Notice"].is_blank:
            entries.refuse(row["Notice"], "Type the account's notice, such as 32d.")
        if kind is InstrumentKind.OVERNIGHT and notice:
            kind, notice = InstrumentKind.NOTICE, self._tenors.notice(row["Notice"], True)
        per, limit = self._per(row["Rate per"], kind.has_term), entries.limit(row["Limit"])
        fee, expiry = self._commitment_fee(row, per), self._expiry(name, kind, row["Expiry"])
        drawing, repayment = self._fee(row, "Drawing cost"), self._fee(row, "Repayment cost")
        is_facility = (kind is InstrumentKind.LINE or word == _FACILITY) and limit < math.inf
        if word and fee and not is_facility:
            entries.refuse(
                row["Commitment fee"],
                "Only a credit line or a revolving facility with a limit has an undrawn part. Clear the fee, or give "
                "a limit.",
            )
        if word == _FACILITY and per is Per.TERM:
            entries.refuse(row["Rate per"], "Quote a facility's rate per year or per month.")
        for column in _FOR_DEALS if kind is InstrumentKind.ACCOUNT else ():
            if not row[column].is_blank:
                entries.refuse(
                    row[column], "A current account has only a rate. Clear this, or make it an overnight deposit."
                )
        tenors = self._term_tenors(name, word, row["Tenor"]) if kind.has_term else self._overnight(row["Tenor"])
        is_only_a_limit = word == _FACILITY and not tenors and name.casefold() not in self._dealt
        rates, earlier_rates = self._rates.rates(name, row, per, may_be_blank=is_only_a_limit)
        return Instrument(
            name,
            kind,
            rates,
            per,
            self._day_count(row["Day count"], per),
            tenors,
            self._window(row, expiry),
            limit,
            commitment_fee=fee,
            drawing_cost=drawing,
            repayment_cost=repayment,
            fixed_cost=entries.amount(row["Fixed cost"], 0.0),
            counterparty=entries.name(row["Counterparty"], may_be_blank=True),
            minimum_ticket=entries.amount(row["Minimum ticket"], 0.0),
            lot=entries.amount(row["Lot"], 0.0),
            smallest_deal=0.0 if kind is InstrumentKind.ACCOUNT or not tenors else self._smallest,
            notice=notice,
            expiry=expiry,
            earlier_rates=earlier_rates,
            is_discounted=self._is_discounted(row, word, kind),
            is_committed=self._is_committed(row["Committed"], is_facility, _is_usually_committed(row, word, fee)),
        )

    def _type(self, row: Row) -> str | None:
        """A line with interest periods is drawn in term loans. One long tenor may be the facility's own life."""
        word, tenor = self._entries.word(row["Type"], TYPES), row["Tenor"]
        if word != InstrumentKind.LINE.value:
            return word
        if len(tenor_texts(tenor)) == 1 and is_interest_period(tenor):
            note(
                f"{tenor.where} is taken as the length of each loan. If it can be repaid on any day, clear it.",
                tenor.cell,
            )
            return _FACILITY
        return _FACILITY if len(tenor_texts(tenor)) > 1 else word

    def _expiry(self, name: str, kind: InstrumentKind, entry: Entry) -> date | None:
        timeline = self._forecast.timeline
        if entry.is_blank:
            return None
        if isinstance(entry.value, CellError | Uncalculated):
            self._entries.refuse(entry, "Type a date there, or clear it.")
        if not (kind.borrows and isinstance(timeline, Dated) and is_date(entry.value)):
            note(
                f"{entry.where} is not used: it takes a date on which borrowing ends, in a forecast with dates. To end "
                f"{name} within the plan, give its last period under Until.",
                entry.cell,
            )
            return None
        if (day := self._entries.date(entry)) is not None and day <= timeline.days[-1]:
            note(f"{name} expires on {day}, as {entry.where} says. The plan owes nothing on it after that.", entry.cell)
        return None if day is None else timeline.calendar.following(day, -1)

    def _term_tenors(self, name: str, word: str | None, entry: Entry) -> list[Tenor]:
        is_drawn_under = (
            any(as_text(each.value).casefold() == name.casefold() for each in self._table.column("Drawn under"))
            if entry.is_blank
            else False
        )
        if word == _EXISTING or (word == _FACILITY and is_drawn_under):
            if name.casefold() not in self._dealt and word == _EXISTING:
                self._entries.refuse(
                    entry._replace(value=name), f"Add a row for it to {DEALS_DONE.name}, with its Amount and Maturity."
                )
            return []
        if entry.is_blank and word != _FACILITY and name.casefold() in self._dealt:
            note(f"{entry.where} is blank, so the plan makes no new deal in {name}.", entry.cell)
            return []
        return self._tenors.tenors(entry)

    def _parent(self, place: int, instruments: list[Instrument]) -> int | None:
        entries, entry = self._entries, self._table.rows[place]["Drawn under"]
        if entry.is_blank or (name := entries.member(entry, self._names, INSTRUMENTS.name)) is None:
            return None
        parent = instruments[at := self._names.index(name)]
        if not self._table.rows[at]["Drawn under"].is_blank:
            entries.refuse(entry, f"{name} is itself drawn under a facility. Name the one whose limit they all share.")
        elif parent.limit == math.inf or parent.kind.borrows != instruments[place].kind.borrows:
            entries.refuse(entry, "Name a facility that has a Limit. Borrowing and deposits cannot share one.")
        elif instruments[place].kind is InstrumentKind.ACCOUNT:
            entries.refuse(entry, "A current account has only a rate. Clear this.")
        else:
            return at
        return None

    def _is_discounted(self, row: Row, word: str | None, kind: InstrumentKind) -> bool:
        entry = row["Quoted as"]
        if entry.is_blank:
            if word == _BILL:
                note(
                    f"The rate at {row['Rate'].where} is taken as a discount on the face value, as with US bills. "
                    'If it is a yield, type "yield" in a column Quoted as.',
                    row["Rate"].cell,
                )
            return word == _BILL
        is_discounted = self._entries.word(entry, QUOTES) == "discount"
        if is_discounted and not kind.has_term:
            self._entries.refuse(
                entry, "Only a deal with a tenor is quoted at a discount. Clear it, or change the Type."
            )
        return is_discounted and kind.has_term

    def _is_committed(self, entry: Entry, is_facility: bool, usually: bool) -> bool:
        if entry.is_blank:
            return is_facility and usually
        is_committed = entry.value is True or (
            entry.value is not False and self._entries.word(entry, YES_OR_NO) == "yes"
        )
        if is_committed and not is_facility:
            self._entries.refuse(
                entry, "Only a credit line or a revolving facility with a Limit counts as committed. Clear it."
            )
        return is_committed and is_facility

    def _commitment_fee(self, row: Row, per: Per) -> float:
        if (part := _OF_MARGIN.fullmatch(as_text(row["Commitment fee"].value).casefold())) is None:
            return self._fee(row, "Commitment fee")
        if row["Margin"].is_blank:
            self._entries.refuse(row["Margin"], "Type the margin, since the commitment fee is a share of it.")
        return float(part[1]) / 100 * max(self._rates.margin(row, per), 0.0)

    def _fee(self, row: Row, name: str) -> float:
        if (fee := self._entries.rate(row[name], self._table.column(name), _LIKELY_FEE, 0.0)) < 0:
            self._entries.refuse(row[name], "Type the cost without a minus sign.")
        return fee

    def _per(self, entry: Entry, has_term: bool) -> Per:
        timeline, entries = self._forecast.timeline, self._entries
        if entry.is_blank and isinstance(timeline, Dated):
            return Per.YEAR
        per = Per(entries.word(entry, PERS) or "year")
        if per is Per.TERM and not has_term:
            entries.refuse(entry, "This instrument has no term. Quote its rate per year or per month.")
        elif per is Per.PERIOD and isinstance(timeline, Dated):
            entries.refuse(entry, "With dates, periods differ in length. Quote the rate per year.")
        elif (
            per in (Per.YEAR, Per.MONTH)
            and isinstance(timeline, Labelled)
            and not timeline.per_year
            and not entry.is_blank
        ):
            entries.refuse(
                entry,
                'The labels do not tell how long a period is. Add the setting "Periods per year", or quote per period.',
            )
        return per

    def _day_count(self, entry: Entry, per: Per) -> DayCount | None:
        if isinstance(self._forecast.timeline, Labelled):
            if not entry.is_blank:
                self._entries.refuse(
                    entry, "Days are counted only in a forecast with dates. Clear it, or give the forecast dates."
                )
            return None
        return None if per is Per.TERM else DayCount(self._entries.word(entry, DAY_COUNTS) or "ACT/360")

    def _window(self, row: Row, expiry: date | None) -> range:
        forecast, count = self._forecast, len(self._forecast.flows)
        first = 0 if row["From"].is_blank else forecast.period(row["From"], self._entries)
        last = count if row["Until"].is_blank else forecast.period(row["Until"], self._entries, roll_back=True)
        if first is None or last is None:
            return range(0)
        if first > last + isinstance(forecast.timeline, Dated) and not row["From"].is_blank:
            self._entries.refuse(row["Until"], f"That is before {row['From'].where}. Swap the two.")
        if expiry is not None and isinstance(forecast.timeline, Dated):
            last = min(last, forecast.timeline.period_of(expiry) - 1)
        return range(start := max(first, 0), max(min(last + 1, count), start))

    def _overnight(self, entry: Entry) -> list[Tenor]:
        if as_text(entry.value).casefold() not in ("", "1", "1d", "on", "o/n", "overnight"):
            self._entries.refuse(
                entry,
                "Only term borrowing, term deposits and a revolving facility have a tenor: the length of each deal. "
                "Clear it, or change the Type.",
            )
        return [ONE_PERIOD]


def _is_usually_committed(row: Row, word: str | None, fee: float) -> bool:
    typed = as_text(row["Type"].value).casefold()
    return bool(fee) or ("uncommitted" not in typed and ("committed" in typed or word != _OVERDRAFT))
