"""A cash plan's advice as tables. Each is empty where there is none."""

import math
from collections.abc import Sequence

from xlsolver.modelling.result_table import FACTOR, Field, ResultTable, money
from xlsolver.planners.cash.answer.advice import Advice, LimitAdvice, UnusedInstrument
from xlsolver.planners.cash.timeline import Period
from xlsolver.workbook.style import PERCENT

_NEARLY_ALL = 0.9


def cash_values(advice: Advice | None, periods: Sequence[Period]) -> ResultTable:
    columns = [
        Field("period", "Period"),
        Field("a_unit_more_adds", "A unit more adds", FACTOR),
        *money(for_a_rise_of="For a rise of"),
        Field("a_unit_less_costs", "A unit less costs", FACTOR),
        *money(for_a_fall_of="For a fall of"),
        Field("deferring_to_the_end_pays_up_to", "Deferring to the end pays up to", PERCENT),
    ]
    if advice is None:
        return ResultTable(columns, [])
    last = len(periods) - 1
    rows = [
        (periods[place], *worth, advice.deferral(place, last) if place < last else None)
        for place, worth in enumerate(advice.worth())
    ]
    return ResultTable(columns, rows)


def limits(advice: Advice | None) -> ResultTable:
    columns = [
        Field("limit", "Limit"),
        *money(amount="Amount", most_used="Most used"),
        Field("periods_full", "Periods full"),
        Field("a_unit_more_adds", "A unit more adds", FACTOR),
        Field("would_more_help", "Would more help"),
    ]
    found = advice.limits() if advice else ()
    rows = [(each.limit.name, each.limit.amount, *each[1:], _verdict_on(each)) for each in found]
    return ResultTable(columns, rows)


def _verdict_on(found: LimitAdvice) -> str:
    """Round deals have no price for a limit, but one that had room for another deal is hardly in the way."""
    sizes = [max(each.minimum_ticket, each.lot, each.smallest_deal) for each in found.limit.instruments]
    has_room = found.peak + max(sizes) < found.limit.amount * _NEARLY_ALL
    return "unlikely: it is never full" if math.isnan(found.gain) and has_room else verdict(found.gain)


def unused(advice: Advice | None) -> ResultTable:
    columns = [
        Field("instrument", "Instrument"),
        Field("rate", "Rate", PERCENT),
        Field("must_move_by", "Must move by", PERCENT),
        Field("used_from", "Used from", PERCENT),
        Field("per", "Per"),
        Field("note", "Note"),
    ]
    rows = []
    for found in advice.unused() if advice else ():
        instrument = found.instrument
        rates = set(instrument.rates[instrument.window.start : instrument.window.stop].tolist())
        rate, move = rates.pop() if len(rates) == 1 else math.nan, found.move if math.isfinite(found.move) else math.nan
        rows.append((instrument.name, rate, move, rate + move, instrument.per.value, _remark(found, rate)))
    return ResultTable(columns, rows)


def verdict(gain: float) -> str:
    if math.isnan(gain):
        return "change it and solve again"
    return "yes" if gain > 0 else "no: its fee costs more" if gain < 0 else "no"


def _remark(found: UnusedInstrument, rate: float) -> str:
    if not math.isfinite(found.move):
        return "not found in time" if math.isnan(found.move) else "not at any likely rate"
    if found.instrument.is_lumpy:
        return "or more, for its size"
    if not found.is_exact:
        return "or more"
    return "as good as the plan" if not found.move else "its rate changes over time" if math.isnan(rate) else ""
