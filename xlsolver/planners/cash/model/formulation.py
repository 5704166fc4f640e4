"""The plain cash plan as a model: one book, whose closing position is made as large as it can be."""

from xlsolver.modelling.builder import Builder
from xlsolver.planners.cash.model.book import Book
from xlsolver.planners.cash.terms import CashProblem


class CashFormulation:
    def __init__(self, problem: CashProblem) -> None:
        builder = Builder()
        self.problem, self.book = problem, Book(builder, problem)
        variables, weights, constant = self.book.closing_position()
        self.model = builder.labelled(builder.program(True, [(variables, weights)], constant))
