"""xlsolver new"""

import argparse
from pathlib import Path

from xlsolver.atomic import exists
from xlsolver.cli import ALL_OPTIMAL
from xlsolver.errors import ModelError
from xlsolver.headless import save_book
from xlsolver.solving.templates import insert_template, templates
from xlsolver.xlsx.book import XlsxBook

_POINTERS = {
    "periods": "the row or column that names the periods, such as Forecast!C5:O5",
    "flows": "the net flow, or several signed lines with commas between them",
    "receipts": "the receipts, in place of --flows",
    "payments": "the payments, in place of --flows",
    "opening": "the cell with the opening cash",
    "closing": "the closing balances, which the reading must reproduce",
}
_WITH_FROM = (*_POINTERS, "sheet", "leave_out", "payments_marked", "decimal", "dates")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("template", metavar="TEMPLATE", help="one of those listed below")
    parser.add_argument("output", type=Path, metavar="OUT.xlsx", help="the new workbook")
    own = parser.add_argument_group("to plan your own forecast, with the template cashflow")
    own.add_argument("--from", dest="source", type=Path, metavar="FILE", help="the workbook or CSV file that has it")
    own.add_argument("--sheet", metavar="NAME", help="the sheet that has it")
    for role, text in _POINTERS.items():
        own.add_argument(f"--{role}", metavar="CELLS", help=text)
    own.add_argument("--leave-out", action="append", metavar="LABEL", help="a line not to plan with, such as interest")
    own.add_argument("--payments-marked", action="append", metavar="WORD", help="what marks a payment in a list")
    own.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="a CSV file's decimal mark: . or ,")
    own.add_argument("--dates", choices=["day-first", "month-first"], help="how a CSV file means 01/02/2027")
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    width = max(map(len, templates())) + 2
    parser.epilog = "templates:\n" + "\n".join(
        f"  {name:{width}}{entry.description}" for name, entry in templates().items()
    )


def run(arguments: argparse.Namespace) -> int:
    out = arguments.output
    if arguments.source is None:
        if given := [name for name in _WITH_FROM if getattr(arguments, name)]:
            raise ModelError(f"--{given[0].replace('_', '-')} goes with --from. Give the file that has your forecast.")
        book, summary = XlsxBook.blank(), list[str]()
        insert_template(book, arguments.template)
    else:
        book, summary = _with_cash_sheet(arguments)
    if exists(out):
        raise ModelError(f"{out} exists already, and is left as it is. Choose another name, or delete it first.")
    save_book(book, out)
    print(f"Wrote {out}", *summary, sep="\n")
    return ALL_OPTIMAL


def _with_cash_sheet(arguments: argparse.Namespace) -> tuple[XlsxBook, list[str]]:
    from xlsolver.headless.forecasts import is_csv, open_forecast
    from xlsolver.planners.cash.forecasts.cash_sheet import plan_forecast
    from xlsolver.planners.cash.forecasts.hints import Hints
    from xlsolver.planners.cash.forecasts.names import typed_pointers

    if arguments.template.lower() != "cashflow":
        raise ModelError(f"--from goes with the template cashflow, not {arguments.template}.")
    book = open_forecast(arguments.source, arguments.decimal, arguments.dates and arguments.dates.partition("-")[0])
    hints = Hints(None if is_csv(arguments.source) else arguments.sheet, tuple(arguments.payments_marked or ()))
    typed = {role: text for role in _POINTERS if (text := getattr(arguments, role))}
    try:
        sheet, read = plan_forecast(book, hints, typed_pointers(book, typed, hints.sheet), arguments.leave_out or ())
    except ModelError as error:
        if is_csv(arguments.source) and "could mean" in str(error):
            raise ModelError(error.faults[0], "Or say how the file means it, with --dates or --decimal.") from None
        raise
    return book, [
        *read,
        f"Next, type your own instruments on its sheet {sheet}, and run: xlsolver solve {arguments.output}",
    ]
