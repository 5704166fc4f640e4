"""Small models with every kind of row and variable, and their optimum by SciPy's HiGHS."""

import numpy as np
from scipy.optimize import linprog

from tests.support.data import TEXTBOOK
from xlsolver import Model

_BOUNDS = [(0, np.inf)] * 4 + [(0, 4), (-2, 3), (1, np.inf), (-np.inf, 0), (-np.inf, 2), (-3, 0), (2, 2)]
_BOUNDS += [(-np.inf, np.inf)]


def textbook_model(name):
    return Model(**TEXTBOOK[name]["problem"])


def random_model(seed, variables=None):
    """Small whole numbers and halves, so that ties, degeneracy and redundant rows are common."""
    random = np.random.default_rng(seed)
    rows, columns = random.integers(1, 6), variables or random.integers(1, 6)
    lower, upper = np.array(_BOUNDS)[random.integers(len(_BOUNDS), size=columns)].T
    matrix = random.integers(-3, 5, (rows, columns)) / random.choice([1, 2])
    if rows > 2 and random.random() < 0.3:
        matrix[-1] = matrix[0] + matrix[1]
    signs = random.choice([-1, -1, 0, 1], rows)
    rhs = matrix @ random.integers(-2, 4, columns).clip(lower, upper) - signs * random.integers(0, 3, rows)
    if random.random() < 0.2:
        rhs += random.integers(-4, 5, rows)
    relations, sense = np.array(["<=", "=", ">="])[signs + 1], random.choice(["min", "max"])
    cost = random.integers(-3, 4, columns)
    return Model(cost, matrix, rhs, relations, sense, lower, upper, constant=float(random.integers(3)))


def highs_optimum(model):
    """The status and the objective."""
    program = model.program
    matrix, signs, sense = program.matrix.to_dense(), program.relations, -1 if program.maximise else 1
    rows = {
        "A_ub": -(signs[:, None] * matrix)[signs != 0],
        "b_ub": -(signs * program.rhs)[signs != 0],
        "A_eq": matrix[signs == 0],
        "b_eq": program.rhs[signs == 0],
        "bounds": np.column_stack([program.lower, program.upper]),
    }
    found = linprog(sense * program.cost, **rows)
    if found.status == 0:
        return "optimal", sense * found.fun + program.constant
    # HiGHS may call an unbounded model infeasible, so feasibility is settled on its own.
    return "unbounded" if linprog(0 * program.cost, **rows).status == 0 else "infeasible", None
