"""The barrier method, and the sparse Cholesky factor L of A·Θ·Aᵀ with which it solves its equations."""

from xlsolver.engine.kernels.interior.barrier import assess, begin, lay_out_barrier, load_barrier, read_point, take_step
from xlsolver.engine.kernels.interior.numeric import begin_factor, factorise_some, find_diagonal
from xlsolver.engine.kernels.interior.ordering import lay_out_graph, load_graph, order_some
from xlsolver.engine.kernels.interior.positions import find_levels, smooth
from xlsolver.engine.kernels.interior.solves import solve
from xlsolver.engine.kernels.interior.source import arrange, lay_out_source
from xlsolver.engine.kernels.interior.symbolic import (
    amalgamate,
    count_entries,
    find_pattern,
    lay_out_factor,
    postorder,
)

__all__ = [
    "amalgamate",
    "arrange",
    "assess",
    "begin",
    "begin_factor",
    "count_entries",
    "factorise_some",
    "find_diagonal",
    "find_levels",
    "find_pattern",
    "lay_out_barrier",
    "lay_out_factor",
    "lay_out_graph",
    "lay_out_source",
    "load_barrier",
    "load_graph",
    "order_some",
    "postorder",
    "read_point",
    "smooth",
    "solve",
    "take_step",
]
