"""The templates of every kind of model."""

from xlsolver.errors import ModelError, one_of
from xlsolver.modelling.sheet_model import Template
from xlsolver.solving.kinds import KINDS
from xlsolver.workbook.address import Area
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import Name, Workbook
from xlsolver.workbook.report_sheets import free_sheet_name


def templates() -> dict[str, Template]:
    return {template.name: template for kind in KINDS for template in kind.TEMPLATES}


def insert_template(book: Workbook, name: str) -> str:
    """Adds the template on a new sheet, and returns that sheet's name."""
    template = templates().get(name.lower())
    if template is None:
        raise ModelError(f'There is no template "{name}". Choose {one_of(templates())}.')
    return insert_page(book, template.build())


def insert_page(book: Workbook, page: Page) -> str:
    """On an empty workbook the page's names belong to the workbook, where people and programs look first."""
    page.name = free_sheet_name(book, page.name)
    names: dict[str, Area] = {}
    if not book.sheet_names():
        names, page.names = page.names, {}
    book.put_page(page)
    for name, area in names.items():
        book.define(Name(name, area._replace(sheet=page.name).absolute))
    return page.name
