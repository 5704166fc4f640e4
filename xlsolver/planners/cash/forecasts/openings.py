"""Finds the opening cash where no balance of the table gives it."""

import itertools
import math
from collections.abc import Callable, Iterator

from xlsolver.notes import note
from xlsolver.planners.cash.forecasts import words
from xlsolver.planners.cash.forecasts.scale import scale_in
from xlsolver.planners.cash.forecasts.spread import Spread
from xlsolver.tables.numbers import figure
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Cells, value_at
from xlsolver.workbook.values import CellValue, is_blank

_MOST_NAMED = 6

Labelled = tuple[Cell, list[Cell]]
"""A label, and its figures."""


def opening_cell(spread: Spread, used: set[int]) -> Cell | None:
    """By its label: the first of a line, or a lone figure near the table. `used` are the lines of the flow."""
    view = spread.view
    for line in spread.series:
        if words.says_opening_cash(spread.label(line)):
            run = itertools.takewhile(
                lambda each: words.says_opening_cash(spread.label(each)), range(line, len(view.lines))
            )
            first = spread.places[0]
            accounts = {view.cell(each, first): spread.label(each) for each in run if view.number(each, first)}
            return _whole(view.book, accounts) if len(accounts) > 1 else view.cell(line, first)
    own = {line for line in spread.lines if spread.label(line)}
    found = {
        figures[0]: view.book.texts(view.sheet)[label]
        for label, figures in _labelled(view.book, view.sheet, words.says_opening_cash)
        if view.is_across or view.locate(label)[1] not in spread.axis.stamps or view.locate(figures[0])[0] not in own
    }
    if found:
        return next(iter(found)) if len(found) == 1 else _whole(view.book, found)
    if len(lone := [line for line in spread.series if line not in used and is_cash_in_hand(spread, line)]) == 1:
        return view.cell(lone[0], spread.places[0])
    among_inputs = None if any(map(scale_in, spread.titles)) else _among_inputs(view.book)
    return among_inputs or _cash_above(spread)


def _whole(book: Cells, labels: dict[Cell, str]) -> Cell | None:
    """Of the balances of several accounts, their total. Without one, they may as well be versions of one balance."""
    cells = list(labels)
    amounts = [figure(value_at(book, cell)) for cell in cells]
    for cell, amount in zip(cells, amounts, strict=True):
        if words.TOTAL.within(labels[cell]) and abs(2 * amount - sum(amounts)) < 0.011:
            return cell
    note(
        f"The opening cash may be split over {', '.join(map(str, cells[:_MOST_NAMED]))}"
        f"{' and more' * (len(cells) > _MOST_NAMED)}, and is not read. If all are cash at the start, type their sum in "
        '"Opening cash", or add it to the forecast with the label Total opening cash.',
        cells[0],
    )
    return None


def is_cash_in_hand(spread: Spread, line: int) -> bool:
    """It is called the cash, and has an amount in the first period alone."""
    if not words.says_only_cash_held(spread.label(line)) or words.direction(spread.heading(line)):
        return False
    return not spread.is_list and all(spread.view.number(line, place) is None for place in spread.places[1:])


def _cash_above(spread: Spread) -> Cell | None:
    """The one figure over the table that is called the cash in hand. Any other that may be it gets a note."""
    book, sheet, top = spread.view.book, spread.view.sheet, spread.extent.top
    texts, formulas = book.texts(sheet), book.formulas(sheet)
    found = {
        figures[0]: texts[label]
        for label, figures in _labelled(book, sheet, words.may_be_cash_held, before=top)
        if len(figures) == 1 and figures[0].row < top
    }
    if len(found) == 1 and words.says_only_cash_held(*found.values()) and not found.keys() & formulas.keys():
        (cell,) = found
        # With no formulas to show it, a summary is known by its amount.
        if not _sums_a_line(spread, cell):
            return cell
    if len(found) > 1 and all(words.ACCOUNT.within(text) or words.TOTAL.within(text) for text in found.values()):
        return _whole(book, found)
    for cell, text in list(found.items())[:1]:
        note(f'"{text}" ({cell}) is not taken for the opening cash. If it is that, label it Opening cash.', cell)
    return None


def _sums_a_line(spread: Spread, cell: Cell) -> bool:
    amount = figure(value_at(spread.view.book, cell))
    return any(abs(amount - total) < 0.011 for each in spread.series.values() for total in (each.sum(), each[-1]))


def _labelled(
    book: Cells, sheet: str, is_wanted: Callable[[str], bool], before: float = math.inf
) -> Iterator[Labelled]:
    """The figures are just beside the label, or else one stands alone under it."""
    for cell, text in book.texts(sheet).items():
        if cell.row < before and len(text) < 60 and is_wanted(text):
            area = cell.area(1, 5)
            pairs = zip(area.cells(), book.values(area)[0], strict=True)
            if figures := [each for each, value in pairs if _is_figure(value)] or _under(book, cell):
                yield cell, figures


def _under(book: Cells, label: Cell) -> list[Cell]:
    """Not the top of a column of figures, nor a figure that has a label of its own before it."""
    _, (under,), (further,) = book.values(label.area(3, 1))
    cell = label._replace(row=label.row + 1)
    is_labelled = any(each.row == cell.row for each in book.texts(label.sheet)) if _is_figure(under) else True
    return [cell] if is_blank(further) and not is_labelled else []


def _is_figure(value: CellValue) -> bool:
    return not math.isnan(figure(value))


def _among_inputs(book: Cells) -> Cell | None:
    """The workbook's one opening cash, if it stands alone on a sheet of inputs."""
    sheets = [sheet for sheet in book.sheet_names() if words.INPUTS.within(sheet)]
    found = [
        figures
        for sheet in sheets
        for label, figures in _labelled(book, sheet, words.says_opening_cash)
        if words.CASH.within(book.texts(sheet)[label])
    ]
    is_scaled = any(scale_in(text) for sheet in sheets if found for text in book.texts(sheet).values())
    return found[0][0] if list(map(len, found)) == [1] and not is_scaled else None
