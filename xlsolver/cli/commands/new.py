"""xlsolver new"""

import argparse
from pathlib import Path

from xlsolver.atomic import exists
from xlsolver.cli import ALL_OPTIMAL
from xlsolver.errors import ModelError
from xlsolver.headless import save_book
from xlsolver.solving.templates import insert_template, templates
from xlsolver.xlsx.book import XlsxBook


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("template", metavar="TEMPLATE", help="one of those listed below")
    parser.add_argument("output", type=Path, metavar="OUT.xlsx", help="the new workbook")
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "templates:\n" + "\n".join(f"  {name:16}{entry.description}" for name, entry in templates().items())


def run(arguments: argparse.Namespace) -> int:
    book, out = XlsxBook.blank(), arguments.output
    insert_template(book, arguments.template)
    if exists(out):
        raise ModelError(f"{out} exists already, and is left as it is. Choose another name, or delete it first.")
    save_book(book, out)
    print(f"Wrote {out}")
    return ALL_OPTIMAL
