"""Every limit of a group's model in one form, so that each can be priced, lifted or raised alike."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from xlsolver.matrix import Floats
from xlsolver.modelling.builder import Places
from xlsolver.planners.cash.model.book import Book

NOWHERE: Places = np.empty(0, np.int64)


class Restricts(Enum):
    BORROWING = "borrowing"
    DEPOSITS = "deposits"
    INTERCOMPANY = "intercompany loans"
    POSITION = "open positions"


class Usage(NamedTuple):
    """An amount in each period: some variables with their weights, on top of what is done already."""

    periods: Places
    variables: Places
    weights: Floats
    done: Floats

    def at(self, x: Floats) -> Floats:
        return self.done + np.bincount(self.periods, x[self.variables] * self.weights, len(self.done))

    @classmethod
    def total(cls, parts: Sequence["Usage"]) -> "Usage":
        periods, variables, weights, done = zip(*parts, strict=True)
        return cls(np.concatenate(periods), np.concatenate(variables), np.concatenate(weights), np.sum(done, axis=0))


class Rise(NamedTuple):
    """What moves as a limit rises by one: right-hand sides, by their `effects`, and upper bounds."""

    rows: Places
    effects: Floats
    bounded: Places

    @classmethod
    def total(cls, parts: Sequence["Rise"]) -> "Rise":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class GroupLimit(NamedTuple):
    name: str
    amount: float
    currency: str
    restricts: Restricts
    rise: Rise
    usage: Usage | None = None
    is_lumpy: bool = False
    """Some deals under it come in round sizes, so that a unit more has no price."""


def own_limit(book: Book, number: int, prefix: str, currency: str) -> GroupLimit:
    limit, cap = book.problem.limits[number], book.caps[number]
    periods, variables = book.outstanding(limit.instruments)
    return GroupLimit(
        prefix + limit.name,
        limit.amount,
        currency,
        Restricts.BORROWING if limit.borrows else Restricts.DEPOSITS,
        Rise(*book.rise_effects(number), cap.places[book.has_room(limit)[cap.periods] & cap.is_bound]),
        Usage(periods, variables, np.ones(len(periods)), book.problem.committed(limit.instruments)),
        any(each.is_lumpy for each in limit.instruments),
    )
