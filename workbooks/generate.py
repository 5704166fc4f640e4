"""Builds the example files in this folder: python -m workbooks.generate"""

from collections.abc import Callable
from pathlib import Path

from benchmarks import families
from workbooks.financing_solver import financing_solver
from workbooks.weekly_forecast import weekly_forecast
from workbooks.yield_curve_solver import yield_curve_solver
from xlsolver import Model, files
from xlsolver.named_ranges.page import model_page
from xlsolver.solving.templates import insert_page
from xlsolver.xlsx.book import XlsxBook

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun")


def financing_model() -> Model:
    deals = {"Credit": 5, "Paper": 3, "Surplus": 5}
    variables = [f"{deal} {month}" for deal, count in deals.items() for month in MONTHS[:count]]
    constraints = [f"Cash needed {month}" for month in MONTHS]
    return Model(**families.financing(), variables=[*variables, "Closing cash"], constraints=constraints)


def financing(path: Path) -> None:
    book = XlsxBook.blank()
    insert_page(book, model_page(financing_model(), "Model", "Six months of short-term financing"))
    book.save(path)


EXAMPLES: dict[str, Callable[[Path], None]] = {
    "financing.xlsx": financing,
    "financing-solver.xlsx": financing_solver,
    "financing.lp": lambda path: files.write_model(financing_model(), path),
    "forecast.xlsx": weekly_forecast,
    "yield-curve-solver.xlsx": yield_curve_solver,
}

if __name__ == "__main__":
    for name, build in EXAMPLES.items():
        build(Path(__file__).with_name(name))
