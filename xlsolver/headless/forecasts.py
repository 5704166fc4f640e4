"""Forecasts in files: workbooks, and CSV."""

from os import PathLike
from pathlib import Path

from xlsolver.formulas.collector import collector_paused
from xlsolver.headless import csv_text
from xlsolver.headless.reading import open_book
from xlsolver.notes import Noting
from xlsolver.planners.cash.forecasts.books import GridBook
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.plan_sheets import without_plan_tables
from xlsolver.planners.cash.forecasts.reading import forecast_in
from xlsolver.planners.cash.forecasts.result import CashForecast
from xlsolver.workbook.page import Page
from xlsolver.xlsx.book import XlsxBook

_CSV_SHEET = "Forecast"


def read_forecast(path: str | PathLike[str], sheet: str | None = None) -> CashForecast:
    """The cash forecast in a workbook or a CSV file, in the layout that its author keeps it in.

    `sheet` names the sheet to look on, where several hold a forecast. A CSV file has none. The workbook's
    `lp_forecast_` names beat what would be found unaided.

    Returns its periods, flows, actuals, opening cash, scale and notes, which `plan_cash` takes in place of a
    DataFrame. A file with no certain reading raises ModelError, which lists the candidates by cell.
    """
    file = Path(path)
    with Noting() as notes, collector_paused():
        if is_csv(file):
            forecast = forecast_in(GridBook(_CSV_SHEET, csv_text.read_grid(file)), Hints())
        else:
            forecast = forecast_in(without_plan_tables(open_book(file)), Hints(sheet))
    forecast.notes = notes
    return forecast


def is_csv(path: Path) -> bool:
    return path.suffix.lower() in csv_text.SUFFIXES


def open_forecast(path: Path, decimal: str | None, dates: str | None) -> XlsxBook:
    """A CSV file becomes the one sheet of a new workbook."""
    if not is_csv(path):
        return open_book(path)
    book, page = XlsxBook.blank(), Page(_CSV_SHEET)
    for row, values in enumerate(csv_text.read_grid(path, decimal, dates), 1):
        for column, value in enumerate(values, 1):
            if value is not None:
                page.put(row, column, value)
    book.put_page(page)
    return book
