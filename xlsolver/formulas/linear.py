"""A number that depends on the variables, as an exact sum of coefficients times variables."""

from __future__ import annotations

from collections.abc import Iterable

Terms = dict[int, float]

# Like Excel, take a difference that is lost in the last bits of its operands for zero: 0.3 - 0.1 - 0.2.
_CANCELLED = 2.0**-50
# A longer sum gets a name, so that a running balance does not carry all its history in every row.
_LONGEST_UNNAMED = 12


class Linear:
    """Never changed once made. It has at least one term: without any it would be a float."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: Terms, constant: float = 0.0) -> None:
        self.terms = terms
        self.constant = constant


Number = float | Linear


def plus(left: float, right: float) -> float:
    total = left + right
    return 0.0 if abs(total) < _CANCELLED * abs(left) else total


def add_terms(total: Terms, terms: Terms, weight: float) -> None:
    """Adds to `total` in place."""
    for variable, coefficient in terms.items():
        if variable not in total:
            total[variable] = weight * coefficient
        elif merged := plus(total[variable], weight * coefficient):
            total[variable] = merged
        else:
            del total[variable]


def weighted_sum(weights: Iterable[float], numbers: Iterable[Number]) -> Number:
    terms: Terms = {}
    constant = 0.0
    for weight, number in zip(weights, numbers, strict=False):
        if not isinstance(number, Linear):
            constant = plus(constant, weight * number)
        elif weight:
            if number.constant:
                constant = plus(constant, weight * number.constant)
            if weight == 1 and not terms:
                terms = number.terms.copy()
            else:
                add_terms(terms, number.terms, weight)
    return Linear(terms, constant) if terms else constant


def scaled(number: Linear, factor: float) -> Number:
    if factor == 1:
        return number
    if factor == 0:
        return 0.0
    return Linear({variable: factor * value for variable, value in number.terms.items()}, factor * number.constant)


class Subtotals:
    """Long sums, numbered on from the variables. Each refers only to variables and to earlier subtotals."""

    def __init__(self, variables: int) -> None:
        self.first = variables
        self.terms: list[Terms] = []

    def shorten(self, number: Linear) -> Linear:
        if len(number.terms) <= _LONGEST_UNNAMED:
            return number
        self.terms.append(number.terms)
        return Linear({self.first + len(self.terms) - 1: 1.0}, number.constant)
