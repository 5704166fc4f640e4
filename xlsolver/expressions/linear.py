"""A number that depends on the variables, as an exact sum of coefficients times variables and nodes of the graph."""

from __future__ import annotations

from collections.abc import Iterable

Terms = dict[int, float]

# Like Excel, take a difference that is lost in the last bits of its operands for zero: 0.3 - 0.1 - 0.2.
_CANCELLED = 2.0**-50
_PROPORTIONAL = 1e-11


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


def difference(left: Number, right: Number) -> Number:
    return weighted_sum((1.0, -1.0), (left, right))


def times(factor: float, number: Number) -> Number:
    return weighted_sum((factor,), (number,))


def terms_of(number: Number) -> Terms:
    return number.terms if isinstance(number, Linear) else {}


def constant_of(number: Number) -> float:
    return number.constant if isinstance(number, Linear) else float(number)


def proportion(terms: Terms, base: Terms) -> float | None:
    """The factor by which `terms` is a multiple of `base`, if it is one."""
    if not base or terms.keys() != base.keys():
        return None
    factor, *others = (terms[number] / value for number, value in base.items())
    return factor if all(abs(other - factor) <= _PROPORTIONAL * abs(factor) for other in others) else None
