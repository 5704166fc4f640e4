"""The dual of a model, as a model.

                      in a maximum   in a minimum
    a <= row          y >= 0         y <= 0
    a >= row          y <= 0         y >= 0
    an = row          y free         y free
    x >= 0            a >= row       a <= row
    x <= 0            a <= row       a >= row
    x free            an = row       an = row

Any other bound counts as a row. With these signs the dual's optimal plan is the model's duals, as we report them.
"""

from collections.abc import Iterator

import numpy as np

from xlsolver.matrix import Matrix
from xlsolver.model import Model, Numbered
from xlsolver.notes import note
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL, Program
from xlsolver.teaching.exact import exact_model
from xlsolver.teaching.outline import Heading, Paragraph, Part
from xlsolver.teaching.standard import model_parts


def dual(model: Model) -> Model:
    """A Model: a variable for each constraint and each bound other than 0, and a constraint for each variable."""
    program = model.program
    if program.integer is not None:
        note("A model with whole numbers has no exact dual. This is the dual of the model with fractions allowed.")
    signs = np.where(program.lower == 0, AT_LEAST, np.where(program.upper == 0, AT_MOST, EQUAL))
    floors = np.flatnonzero(np.isfinite(program.lower) & (signs != AT_LEAST))
    caps = np.flatnonzero(np.isfinite(program.upper) & (signs != AT_MOST))
    names = [
        *model.constraints,
        *(f"{model.variables[j]} lower bound" for j in floors.tolist()),
        *(f"{model.variables[j]} upper bound" for j in caps.tolist()),
    ]
    cost = np.concatenate([program.rhs, program.lower[floors], program.upper[caps]])
    relations = np.concatenate([program.relations, np.full(len(floors), AT_LEAST), np.full(len(caps), AT_MOST)])
    if not names:
        # A model needs a variable, so this one stands for the row 0 = 0.
        names, cost, relations = ["unused"], np.zeros(1), np.array([EQUAL])
    rows, columns, values = program.matrix.triplets()
    bounded = np.concatenate([floors, caps])
    matrix = Matrix.from_triplets(
        (len(program.cost), len(names)),
        np.concatenate([columns, bounded]),
        np.concatenate([rows, len(program.rhs) + np.arange(len(bounded))]),
        np.concatenate([values, np.ones(len(bounded))]),
    )
    sense = -1 if program.maximise else 1
    lower, upper = np.where(sense * relations > 0, 0.0, -np.inf), np.where(sense * relations < 0, 0.0, np.inf)
    row_relations = (-sense * signs).astype(np.int8)
    dual_program = Program(
        cost, matrix, program.cost, row_relations, not program.maximise, lower, upper, None, program.constant
    )
    return Model.from_program(dual_program, names, model.variables)


def dual_parts(the_dual: Model) -> Iterator[Part]:
    own, above, below = ("minimum", "<=", ">=") if the_dual.program.maximise else ("maximum", ">=", "<=")
    yield Heading("The dual")
    yield Paragraph(
        "The dual has a variable for each constraint of the model and for each bound other than 0, and a constraint "
        f"for each of its variables. As the model seeks a {own}, a {below} row gives a variable >= 0, a {above} row "
        f"one <= 0, and an = row a free one. A variable >= 0 gives a {above} row, one <= 0 a {below} row, and any "
        "other an = row. If either has an optimum, both have the same, and the dual's plan is the model's duals."
    )
    yield from model_parts(exact_model(the_dual), tuple(Numbered("y", len(the_dual.variables))))
