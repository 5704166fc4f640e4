"""LPSOLVE and its family, called as Excel would call them."""

from xlsolver.sheets.formulas.functions.spec import Function


def is_ours(name: str) -> bool:
    return False


def function(name: str) -> Function:
    raise KeyError(name)
