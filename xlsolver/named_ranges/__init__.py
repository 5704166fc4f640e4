"""A linear program whose parts are the named ranges lp_c, lp_A, lp_b and their companions."""

from xlsolver.modelling.sheet_model import Template
from xlsolver.named_ranges.page import two_products_page
from xlsolver.named_ranges.reader import read
from xlsolver.named_ranges.scopes import find

__all__ = ["TEMPLATES", "find", "read"]

TEMPLATES = (Template("lp", "A linear program in named ranges", two_products_page),)
