"""The graph. Its nodes are numbered on from the variables, and each refers only to variables and to earlier nodes.

A node is a long sum, or an operation on sums. Either then stands in further sums as a variable would.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from xlsolver.expressions.linear import Linear, Number, Terms, add_terms, constant_of, terms_of
from xlsolver.expressions.operations.definition import SUM, Operation

# A longer sum gets a node, so that a running balance does not carry all its history in every row.
_LONGEST_UNNAMED = 12


class Node(NamedTuple):
    operation: Operation
    arguments: tuple[Number, ...]
    origin: Hashable = None
    """The cell in which it was first made."""


class Graph:
    def __init__(self, variables: int) -> None:
        self.first = variables
        self.sums: dict[int, Terms] = {}
        self.operations: dict[int, Node] = {}
        self.size = variables
        self._known: dict[Hashable, int] = {}
        self._fallible: set[int] = set()

    def copy(self) -> Graph:
        copy = Graph(self.first)
        copy.sums, copy.operations, copy.size = self.sums.copy(), self.operations.copy(), self.size
        return copy

    def fresh(self) -> int:
        """The next number. Left without a definition, it is one more variable."""
        self.size += 1
        return self.size - 1

    def shorten(self, number: Linear) -> Linear:
        if len(number.terms) <= _LONGEST_UNNAMED:
            return number
        self.sums[made := self.fresh()] = number.terms
        if self.can_fail(number):
            self._fallible.add(made)
        return Linear({made: 1.0}, number.constant)

    def apply(self, operation: Operation, arguments: Iterable[Number], origin: Hashable = None) -> Linear:
        """The same operation on the same arguments is one node, wherever it is written."""
        given = tuple(arguments)
        key = operation, *((*terms_of(each).items(), constant_of(each)) for each in given)
        if (made := self._known.get(key)) is None:
            made = self._known[key] = self.fresh()
            self.operations[made] = Node(operation, given, origin)
            if operation.can_fail or any(map(self.can_fail, given)):
                self._fallible.add(made)
        return Linear({made: 1.0})

    def can_fail(self, number: Number) -> bool:
        """Whether some values of the variables may make it an error."""
        if not isinstance(number, Linear):
            return number != number
        return bool(self._fallible) and not self._fallible.isdisjoint(number.terms)

    def node(self, number: int) -> Node:
        return self.operations.get(number) or Node(SUM, (Linear(self.sums[number]),))

    def is_node(self, number: int) -> bool:
        return number in self.sums or number in self.operations

    def read_by(self, number: int) -> Iterator[int]:
        for argument in self.node(number).arguments:
            yield from terms_of(argument)

    def needed(self, outputs: Iterable[Number], through: Callable[[Operation], bool] = lambda _: True) -> list[int]:
        """The nodes on which the outputs depend `through` some operations, each after all that it reads."""
        found: set[int] = set()
        unread = [number for output in outputs for number in terms_of(output)]
        while unread:
            if (number := unread.pop()) not in found and self.is_node(number):
                found.add(number)
                if number in self.sums or through(self.operations[number].operation):
                    unread += [read for read in self.read_by(number) if read >= self.first]
        return sorted(found)

    def operations_under(self, outputs: Iterable[Number]) -> list[Node]:
        """Empty if the outputs are linear."""
        needed = self.needed(outputs) if self.operations else []
        return [self.operations[number] for number in needed if number in self.operations]

    def written_out(self, terms: Terms, kept: Container[int] = ()) -> Terms:
        """Replaces each sum that is not `kept` by its terms: the latest first, so that each is replaced only once."""
        sums = self.sums
        waiting = [-number for number in terms if number in sums and number not in kept]
        if not waiting:
            return terms
        terms = terms.copy()
        heapify(waiting)
        while waiting:
            number = -heappop(waiting)
            if weight := terms.pop(number, 0.0):
                add_terms(terms, sums[number], weight)
                for earlier in sums[number]:
                    if earlier in sums and earlier not in kept:
                        heappush(waiting, -earlier)
        return terms

    def expanded(self, number: Number) -> Number:
        terms = self.written_out(terms_of(number))
        return Linear(terms, constant_of(number)) if terms else constant_of(number)
