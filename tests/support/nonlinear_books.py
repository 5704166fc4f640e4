"""Small nonlinear Solver models. The variables are A1, A2 and so on, and the objective is C1."""

import numpy as np
from openpyxl.utils import get_column_letter

from tests.support.solver_books import dialog, opened, workbook
from xlsolver.modelling.sheet_model import Options
from xlsolver.solving.finding import read_model
from xlsolver.solving.run import solve_model
from xlsolver.xlsx.recalculate import calculate_missing

FREE = 2
"""For Solver's `neg`: variables may be negative."""


def model_book(objective, start, *constraints, goal="min", cells=None, **settings):
    """A constraint is one of the dialog's, or begins with a formula, which gets a cell in column D."""
    cells, listed = dict(cells or {}), []
    for row, constraint in enumerate(constraints, 1):
        if constraint.startswith("="):
            cells[f"D{row}"], rest = constraint.split(" ", 1)
            constraint = f"D{row} {rest}"
        listed.append(constraint)
    cells["C1:C1" if "MMULT" in objective else "C1"] = objective
    cells["A1"] = [[value] for value in start]
    return workbook(cells, dialog(f"A1:A{len(start)}", "C1", listed, goal, **settings))


def read(book):
    calculate_missing(book := opened(book))
    return read_model(book)


def result(*model, options=None, **more):
    return solve_model(read(model_book(*model, **more)), options or Options())


def solved(*model, **more):
    return result(*model, **more).answer.solution


class Market:
    """Means in column F and covariances from G1 on, with the formulas that read them."""

    def __init__(self, assets, seed=1, unit=1.0):
        random = np.random.default_rng(seed)
        loadings = random.normal(0.05, 0.08, (assets, 3))
        self.means = random.uniform(0.03, 0.15, assets) * unit
        self.covariance = (loadings @ loadings.T + np.diag(random.uniform(0.01, 0.05, assets))) * unit**2
        self.cells = {"F1": np.c_[self.means, self.covariance].tolist()}
        self.weights = weights = f"A1:A{assets}"
        self.variance = f"MMULT(MMULT(TRANSPOSE({weights}),G1:{get_column_letter(6 + assets)}{assets}),{weights})"
        self.mean = f"SUMPRODUCT({weights},F1:F{assets})"
        self.budget = f"=SUM({weights}) = 1"
        self.cells["E1:E1"] = f"=SQRT({self.variance})"
