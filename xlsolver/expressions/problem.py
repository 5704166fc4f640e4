"""A model over a graph, linear or not."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.expressions.graph import Graph, Node
from xlsolver.expressions.linear import Linear, Number, difference, times
from xlsolver.matrix import Floats
from xlsolver.program import AT_LEAST, EQUAL, NO_LIMIT


class Row(NamedTuple):
    left: Number
    relation: int
    right: Number = 0.0

    @property
    def sign(self) -> float:
        return -1.0 if self.relation == AT_LEAST else 1.0

    def excess(self) -> Number:
        """It is at most 0 where the row holds, or exactly 0 for an equation."""
        if self.relation != EQUAL and not isinstance(self.right, Linear) and self.sign * self.right >= NO_LIMIT:
            return -1.0
        return times(self.sign, difference(self.left, self.right))


class Aid(NamedTuple):
    """A variable that the user never sees."""

    lower: float
    upper: float
    is_whole: bool = False


class Problem(NamedTuple):
    graph: Graph
    objective: Number
    maximise: bool
    rows: Sequence[Row]
    lower: Floats
    upper: Floats
    whole: NDArray[np.bool_]
    all_different: Sequence[Sequence[int]] = ()
    aids: Mapping[int, Aid] = MappingProxyType({})
    """By their numbers in the graph."""
    aid_rows: Sequence[Row] = ()

    @property
    def sense(self) -> float:
        return -1.0 if self.maximise else 1.0

    def outputs(self) -> list[Number]:
        """The objective as a cost, then each row's excess."""
        return [times(self.sense, self.objective), *(row.excess() for row in self.rows)]

    def sides(self) -> list[Number]:
        """As the user wrote them: the objective, each row's left side, then each row's right side."""
        return [self.objective, *(row.left for row in self.rows), *(row.right for row in self.rows)]

    def operations(self) -> list[Node]:
        """Empty if the model is linear."""
        return self.graph.operations_under(self.sides())
