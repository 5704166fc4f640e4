"""Huge sheets that have nothing to do with the rest of the workbook, and so need not be read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from xlsolver.xlsx.skim import Skim, skim, without_digits

if TYPE_CHECKING:
    from xlsolver.xlsx.book import XlsxBook

# These can reach a sheet without naming it: INDIRECT, and a range of sheets such as Jan:Dec!B2.
_REACHES_ANYWHERE = re.compile(r"indirect\(|:[^!'(),+*/&=<>$-]*!|:[^':]*'!")
_WORD = re.compile(r"(?:[^\W\d]|\\)[\w\\?]*")


def unrelated_sheets(book: XlsxBook, huge: Mapping[str, Iterable[bytes]]) -> dict[str, bytes]:
    """Those of the huge sheets that neither read another sheet nor are read by one, each with its skimmed XML."""
    names = [name.refers_to for name in book.names() if not name.name.startswith("_xlnm.")]
    others = [sheet for sheet in book.sheet_names() if sheet not in huge]
    found = {sheet: skim(huge[sheet]) for sheet in _unmentioned(book, huge, [*names, *_formulas(book, others)])}
    alone = {sheet: each.xml for sheet, each in found.items() if each and _stands_alone(book, sheet, each)}
    others = [sheet for sheet in huge if sheet not in alone]
    return {sheet: alone[sheet] for sheet in _unmentioned(book, alone, _formulas(book, others))} if alone else {}


def _formulas(book: XlsxBook, sheets: Sequence[str]) -> set[str]:
    return {formula.text for sheet in sheets for formula in book.formulas(sheet).values()}


def _unmentioned(book: XlsxBook, sheets: Iterable[str], formulas: Iterable[str]) -> list[str]:
    text = ",".join(formulas).casefold()
    if _REACHES_ANYWHERE.search(text):
        return []
    read = {table.area.sheet for table in book.tables() if table.name.casefold() in text}
    spelt = text.replace("'", "")
    return [sheet for sheet in sheets if sheet not in read and f"{sheet.casefold()}!".replace("'", "") not in spelt]


def _stands_alone(book: XlsxBook, sheet: str, skimmed: Skim) -> bool:
    """Whether the stored results of its formulas are Excel's, and stay right whatever is written elsewhere."""
    if not skimmed.formulas:
        return True
    from xlsolver.cell_functions.table import find

    text = ",".join(skimmed.formulas).casefold()
    outside = [name.name for name in book.names()] + [each.name for each in book.tables() if each.area.sheet != sheet]
    words = set(_WORD.findall(text))
    return (
        skimmed.has_results
        and book.index.was_calculated()
        and "!" not in text
        and words.isdisjoint(["indirect", *(without_digits(name).casefold() for name in outside)])
        and not any(find(word.upper().removeprefix("_XLUDF").removeprefix("_XLL")) for word in words)
    )
