"""Dedication as a linear program. The first rows are the periods, so their duals are discount factors."""

import bisect
import math

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Assembly
from xlsolver.planners.dedication.terms import FACE, Bond, DedicationProblem
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL


class Formulation:
    """The first variables are the bonds, in units of 100 of face."""

    def __init__(self, problem: DedicationProblem) -> None:
        self.problem, built = problem, Assembly()
        names = [f"year {period}" if isinstance(period, int) else str(period) for period in problem.periods]
        for name, liability in zip(names, problem.liabilities, strict=True):
            built.row(f"Liability {name}", EQUAL, liability)
        for limit in problem.class_limits:
            label = f"{limit.name} {'maximum' if limit.is_maximum else 'minimum'}{' share' * limit.is_share}"
            built.row(label, AT_MOST if limit.is_maximum else AT_LEAST, 0.0 if limit.is_share else limit.amount)
        self.receipts = np.array([self._receipts(bond) for bond in problem.bonds])
        for number, bond in enumerate(problem.bonds):
            variable = built.variable(bond.name, bond.cost, upper=bond.available / FACE)
            for row in np.flatnonzero(column := self.column(number, bond.cost)).tolist():
                built.add(row, variable, float(column[row]))
        # Free, so that a unit of cash today always costs exactly 1.
        built.add(0, built.variable("Cash put in", 1.0, -math.inf), 1.0)
        self.carried = [built.variable(f"Cash kept {name}") for name in names]
        for period, variable in enumerate(self.carried):
            built.add(period, variable, -1.0)
            if period + 1 < len(names):
                built.add(period + 1, variable, problem.growth(problem.years[period], problem.years[period + 1]))
        self.relaxed = built.model(maximise=False)
        for number, bond in enumerate(problem.bonds):
            if bond.lot:
                lots = built.variable(f"{bond.name}, lots", whole=True)
                built.row(f"{bond.name} in whole lots", EQUAL, 0.0, [(number, 1.0), (lots, -bond.lot / FACE)])
        self.model = built.model(maximise=False) if any(bond.lot for bond in problem.bonds) else self.relaxed

    def column(self, number: int, cost: float) -> Floats:
        """What a unit of the bond adds to each period and each class limit, if it costs this much."""
        bond_class = self.problem.bonds[number].bond_class
        weights = [
            float(limit.name == bond_class) - (limit.amount if limit.is_share else 0.0)
            for limit in self.problem.class_limits
        ]
        return np.concatenate([self.receipts[number], cost * np.array(weights)])

    def _receipts(self, bond: Bond) -> Floats:
        """A payment is reinvested until the next liability. One after the last liability covers nothing."""
        years = self.problem.years
        receipts = np.zeros(len(years))
        for when, amount in bond.payments:
            if (period := bisect.bisect_left(years, when)) < len(years):
                receipts[period] += amount * self.problem.growth(when, years[period])
        return receipts
