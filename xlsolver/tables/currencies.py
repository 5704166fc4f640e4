"""Amounts in two currencies must not be added up, whether their cells, their headers or a column name them."""

import re
from collections.abc import Iterator, Mapping

from xlsolver.tables.blocks import Block, Faults
from xlsolver.tables.numbers import CURRENCY_SIGN, figure
from xlsolver.tables.remarks import is_set_aside
from xlsolver.tables.specs import Entry, Inputs, UnreadColumn, Vocabulary
from xlsolver.workbook.values import as_text

_CURRENCY = Vocabulary("Currency|CCY")

_IN_CELL, _IN_HEADER = re.compile(CURRENCY_SIGN), re.compile(rf"[(\[](?:in )?({CURRENCY_SIGN})\W*[)\]]")
_SIGNS = {
    "$": "USD CAD AUD NZD HKD SGD BRL MXN", "US$": "USD", "A$": "AUD", "C$": "CAD", "NZ$": "NZD", "HK$": "HKD",
    "S$": "SGD", "R$": "BRL", "£": "GBP", "€": "EUR", "¥": "JPY CNY", "₹": "INR", "₽": "RUB", "₩": "KRW", "₪": "ILS",
    "₺": "TRY", "kr": "SEK NOK DKK ISK", "kr.": "SEK NOK DKK ISK", "zł": "PLN",
}  # fmt: skip
_CURE = "Convert the amounts to one currency. Taking the signs away is not enough."


def holds_currencies(column: UnreadColumn) -> bool:
    """By its header or, in any language, by its entries."""
    if is_set_aside(column.header):
        return False
    return bool(_CURRENCY.find(column.header)) or all(
        _IN_CELL.fullmatch(text) for value in column.values if (text := as_text(value))
    )


def check_currencies(inputs: Inputs, faults: Faults) -> None:
    """Where the model reads several in a Currency column, an amount need only agree with its own row."""
    rows = [row for table in inputs.tables.values() for row in table.rows]
    by_row = [row for row in rows if "Currency" in row and not row["Currency"].is_blank]
    stated = {as_text(row["Currency"].value): row["Currency"].where for row in reversed(by_row)}
    if stated and not set.intersection(*map(codes_of, stated)):
        for row in by_row:
            _check([(as_text(row["Currency"].value), row["Currency"].where), *_typed(row)], faults)
        return
    named = [pair for pair in stated.items() if _IN_CELL.fullmatch(pair[0].upper())]
    named += [found for row in (*rows, inputs.settings) for found in _typed(row)]
    for table in inputs.tables.values():
        named += [(match[1], table.place) for header in table.headers.values() if (match := _IN_HEADER.search(header))]
        for column in (column for column in table.unread if holds_currencies(column)):
            held = list({as_text(value).upper(): as_text(value) for value in column.values if as_text(value)}.values())
            if len(held) > 1 and not set.intersection(*map(codes_of, held)):
                faults.add(
                    f"The column at {column.where} has several currencies, {held[0]} and {held[1]}. Convert the "
                    "amounts to one, or plan each on its own."
                )
            else:
                named += [(sign, str(column.where)) for sign in held if _IN_CELL.fullmatch(sign)]
    named += [
        (match[1], entry.where) for entry in inputs.settings.values() if (match := _IN_HEADER.search(entry.header))
    ]
    _check(named, faults)


def check_block(block: Block, faults: Faults) -> None:
    """For numbers that are added up, such as an objective's."""
    texts = {place: value for place, value in enumerate(block.flat()) if isinstance(value, str)}
    _check(list(_typed({str(place): Entry(text, block.where(place)) for place, text in texts.items()})), faults)


def _typed(row: Mapping[str, Entry]) -> Iterator[tuple[str, str]]:
    for entry in row.values():
        if isinstance(entry.value, str) and (match := _IN_CELL.search(entry.value)) and abs(figure(entry.value)) > 0:
            yield match[0], entry.where


def codes_of(sign: str) -> set[str]:
    """Those that a sign or a code can stand for."""
    return set(_SIGNS.get(sign, sign.upper()).split())


def _check(named: list[tuple[str, str]], faults: Faults) -> None:
    first_use = dict(reversed(named))
    signs = list(dict.fromkeys(sign for sign, _ in named))
    for place, sign in enumerate(signs):
        if other := next((other for other in signs[:place] if not codes_of(other) & codes_of(sign)), None):
            faults.add(f"{first_use[sign]} is in {sign}, but {first_use[other]} is in {other}. {_CURE}")
