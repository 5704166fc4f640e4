"""Dedication as a linear program. The duals of the periods' rows are discount factors."""

import bisect
import math

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Builder
from xlsolver.planners.dedication.terms import FACE, Bond, DedicationProblem
from xlsolver.program import AT_LEAST, AT_MOST, EQUAL


class DedicationFormulation:
    """Bonds are counted in units of 100 of face."""

    def __init__(self, problem: DedicationProblem) -> None:
        self.problem, built = problem, Builder()
        bonds, limits, years = problem.bonds, problem.class_limits, problem.years
        names = [f"year {period}" if isinstance(period, int) else str(period) for period in problem.periods]
        self.periods = built.rows("liability", [f"Liability {name}" for name in names], EQUAL, problem.liabilities)
        self.limits = built.rows(
            "class",
            [f"{each.name} {'maximum' if each.is_maximum else 'minimum'}{' share' * each.is_share}" for each in limits],
            [AT_MOST if each.is_maximum else AT_LEAST for each in limits],
            [0.0 if each.is_share else each.amount for each in limits],
        )
        self.receipts = np.array([self._receipts(bond) for bond in bonds])
        available, costs = [bond.available / FACE for bond in bonds], [bond.cost for bond in bonds]
        self.bonds = built.variables("bonds", [bond.name for bond in bonds], 0.0, available, costs)
        for number, bond in enumerate(bonds):
            rows = np.flatnonzero(column := self.column(number, bond.cost))
            built.add(rows, self.bonds[number], column[rows])
        # Free, so that a unit of cash today always costs exactly 1.
        self.put_in = built.variables("put in", ["Cash put in"], -math.inf, cost=1.0)
        built.add(self.periods[0], self.put_in, 1.0)
        self.carried = built.variables("kept", [f"Cash kept {name}" for name in names])
        built.add(self.periods, self.carried, -1.0)
        built.add(self.periods[1:], self.carried[:-1], list(map(problem.growth, years, years[1:])))
        self.model = self.relaxed = built.model(maximise=False)
        if lumpy := [number for number, bond in enumerate(bonds) if bond.lot]:
            lots = built.variables("lots", [f"{bonds[number].name}, lots" for number in lumpy], whole=True)
            rows = built.rows("lots", [f"{bonds[number].name} in whole lots" for number in lumpy], EQUAL)
            built.add(rows, self.bonds[lumpy], 1.0)
            built.add(rows, lots, [-bonds[number].lot / FACE for number in lumpy])
            self.model = built.model(maximise=False)

    def column(self, number: int, cost: float) -> Floats:
        """What a unit of the bond adds to each period and each class limit, if it costs this much."""
        bond_class = self.problem.bonds[number].bond_class
        weights = [
            float(limit.name == bond_class) - (limit.amount if limit.is_share else 0.0)
            for limit in self.problem.class_limits
        ]
        column = np.zeros(len(self.periods) + len(self.limits))
        column[self.periods], column[self.limits] = self.receipts[number], cost * np.array(weights)
        return column

    def _receipts(self, bond: Bond) -> Floats:
        """A payment is reinvested until the next liability. One after the last liability covers nothing."""
        years = self.problem.years
        receipts = np.zeros(len(years))
        for when, amount in bond.payments:
            if (period := bisect.bisect_left(years, when)) < len(years):
                receipts[period] += amount * self.problem.growth(when, years[period])
        return receipts
