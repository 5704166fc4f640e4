"""What an optimal tableau tells: the basis inverse, the duals, and whether another plan is as good."""

from fractions import Fraction

from xlsolver.teaching.exact import ZERO, Vector
from xlsolver.teaching.rules import primal_choice
from xlsolver.teaching.standard import StandardForm
from xlsolver.teaching.tableau import NOTHING, Tableau


def basis_inverse(form: StandardForm, tableau: Tableau) -> tuple[Vector, ...]:
    """It stands under the first basis, whose columns began as the identity matrix."""
    return tuple(tuple(row[column] for column in form.start) for row in tableau.rows)


def multipliers(form: StandardForm, tableau: Tableau) -> Vector:
    """The costs of the basis times its inverse: the duals of the standard form."""
    pairs = list(zip(tableau.basis, tableau.rows, strict=True))
    return tuple(sum((form.cost[basic] * row[column] for basic, row in pairs), ZERO) for column in form.start)


def duals(form: StandardForm, tableau: Tableau) -> Vector:
    """For every row of the standard form, in the user's own sense and sign."""
    pairs = zip(form.equations, multipliers(form, tableau), strict=True)
    return tuple(form.model.sense * equation.sign * multiplier for equation, multiplier in pairs)


def other_optimum(form: StandardForm, tableau: Tableau) -> Vector | None:
    """Another optimal plan, if there is one.

    A reduced cost of 0 does not prove it: the corner may be degenerate, or the column the other half of a split
    variable. So each variable is pushed up and down, through just the columns that cost nothing.
    """
    costless = [column for column in range(form.real) if tableau.cost(column) == NOTHING]
    plan = form.plan(tableau.values())
    for substitution in form.substitutions:
        for direction in (1, -1):
            cost = tuple(Fraction(direction * substitution.signs.get(j, 0)) for j in range(len(form.columns)))
            trial = tableau.priced(cost)
            while (choice := primal_choice(trial, costless, "bland", ())) and choice.column is not None:
                if choice.row is None:
                    return form.plan(trial.values_along(choice.column))
                trial = trial.pivoted(choice.row, choice.column)
                if (other := form.plan(trial.values())) != plan:
                    return other
    return None
