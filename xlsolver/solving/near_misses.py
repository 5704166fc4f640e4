"""For a workbook with no model: the part of one that it has, and the header or label that it lacks."""

from collections.abc import Iterator

from xlsolver.errors import one_of
from xlsolver.finance.headers import MODELS
from xlsolver.planners.cash import headers as cash
from xlsolver.planners.dedication import headers as dedication
from xlsolver.tables.search import find_headers
from xlsolver.tables.specs import TableSpec
from xlsolver.workbook.protocol import Cells

# Date and Amount could head anybody's table, so a forecast alone is not among them.
_PAIRS = (
    (dedication.BONDS, dedication.LIABILITIES),
    (dedication.CLASS_LIMITS, dedication.BONDS),
    (cash.DEALS_DONE, cash.INSTRUMENTS),
)


def near_misses(book: Cells) -> Iterator[str]:
    for present, needed in _PAIRS:
        if (place := _place_of(book, present)) and not _place_of(book, needed):
            headers = ", ".join(one_of(group[:2]) for group in needed.required)
            yield f"{place} heads a {present.name} table, but there is no {needed.name} table, headed {headers}."
    for sheet in book.sheet_names():
        texts = book.texts(sheet)
        due = next((cell for cell, text in texts.items() if text.strip().casefold() == "liability"), None)
        if due and not _place_of(book, dedication.BONDS) and any(map(dedication.SETTINGS.find, texts.values())):
            yield f"There are liabilities at {due}, but no Bonds table, headed Bond, Price, Coupon and Maturity."
        for cell, text in texts.items():
            label = cell._replace(column=cell.column - 1)
            if text in MODELS.fields and label in texts:
                yield f'If {cell} names a risk model, type Risk model in place of "{texts[label]}" on its left.'
                return


def _place_of(book: Cells, spec: TableSpec) -> str | None:
    headers = (header for sheet in book.sheet_names() for header in find_headers(book, sheet, [spec]))
    return next((str(header.area) for header in headers), None)
