"""Reads the deals already done into their instruments."""

from dataclasses import replace

from xlsolver.notes import note
from xlsolver.planners.cash.headers import DEALS_DONE, INSTRUMENTS
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.reading.instruments import LIKELY_RATE, Row
from xlsolver.planners.cash.terms import DoneDeal, Instrument, InstrumentKind
from xlsolver.planners.cash.timeline import Dated, Per, dated_span
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs


def with_deals_done(
    instruments: list[Instrument], inputs: Inputs, forecast: Forecast, entries: Entries
) -> list[Instrument]:
    instruments, names = list(instruments), [instrument.name for instrument in instruments]
    rates = [row["Rate"] for row in inputs.rows(DEALS_DONE)]
    for row in inputs.rows(DEALS_DONE):
        amount = entries.amount(row["Amount"])
        if (name := entries.member(row["Instrument"], names, INSTRUMENTS.name)) is None:
            continue
        instrument = instruments[place := names.index(name)]
        if instrument.kind is InstrumentKind.ACCOUNT:
            entries.refuse(row["Instrument"], "Put the current account's balance in Opening cash.")
        elif instrument.kind is InstrumentKind.LINE:
            _check_drawing(row, forecast, entries)
            instruments[place] = replace(instrument, drawn=instrument.drawn + amount)
        elif deal := _deal(instrument, amount, row, rates, forecast, entries):
            instruments[place] = replace(instrument, done=[*instrument.done, deal])
    return instruments


def _check_drawing(row: Row, forecast: Forecast, entries: Entries) -> None:
    cure = "For a credit line, give only the amount owed when the plan opens. List a fixed drawing as term borrowing."
    starts_later = not row["Start"].is_blank and (forecast.period(row["Start"], entries) or 0) > 0
    for entry in [row["Maturity"], row["Rate"], row["Interest"], *([row["Start"]] if starts_later else [])]:
        if not entry.is_blank:
            entries.refuse(entry, cure)


def _deal(
    instrument: Instrument, amount: float, row: Row, rates: list[Entry], forecast: Forecast, entries: Entries
) -> DoneDeal | None:
    start = -1 if row["Start"].is_blank else forecast.period(row["Start"], entries)
    if (maturity := forecast.period(row["Maturity"], entries)) is None or start is None:
        return None
    if maturity < 0:
        note(f"The deal at {row['Maturity'].where} matured before the plan, and is left out.", row["Maturity"].cell)
        return None
    if start >= min(maturity, len(forecast.flows)):
        entries.refuse(row["Start"], "A deal must start before its maturity and before the plan's end. Mend the date.")
        return None
    if maturity >= len(forecast.flows) and instrument.kind.borrows:
        entries.refuse(
            row["Maturity"],
            "Nothing may be owing at the end. Extend the plan, or move the deal's interest to the forecast.",
        )
    if row["Interest"].is_blank:
        usual = instrument.rates[max(start, 0)]
        rate = entries.rate(row["Rate"], rates, LIKELY_RATE[instrument.per], usual)
        interest = amount * rate * _span(instrument, start, maturity, row, forecast, entries)
    else:
        interest = entries.number(row["Interest"])
    return DoneDeal(amount, None if start < 0 else start, maturity, interest)


def _span(instrument: Instrument, start: int, maturity: int, row: Row, forecast: Forecast, entries: Entries) -> float:
    timeline = forecast.timeline
    if instrument.per is Per.TERM:
        return 1.0
    if not isinstance(timeline, Dated):
        is_known = timeline.per_year or instrument.per is Per.PERIOD
        begins = start if start >= 0 else maturity - instrument.tenor.length
        return timeline.span(begins, maturity, instrument.per, None) if is_known else 0.0
    if row["Start"].is_blank:
        entries.refuse(row["Start"], "Type the deal's start date, or its Interest.")
        return 0.0
    first, last = (
        timeline.calendar.following(entries.date(row[name]) or timeline.days[0]) for name in ("Start", "Maturity")
    )
    return dated_span(first, last, instrument.per, instrument.day_count)
