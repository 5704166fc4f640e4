"""The sparse part of the Cholesky factor L of A·Θ·Aᵀ, for the interior-point method.

L's last rows are nearly full. They form a dense window, which these kernels prepare and LAPACK factorises.
"""

from xlsolver.engine.kernels.cholesky.numeric import factorise, solve_backward, solve_forward
from xlsolver.engine.kernels.cholesky.ordering import lay_out_graph, load_graph, order_some
from xlsolver.engine.kernels.cholesky.state import give_factor, give_scratch, give_source
from xlsolver.engine.kernels.cholesky.symbolic import count_entries, find_pattern

__all__ = [
    "count_entries",
    "factorise",
    "find_pattern",
    "give_factor",
    "give_scratch",
    "give_source",
    "lay_out_graph",
    "load_graph",
    "order_some",
    "solve_backward",
    "solve_forward",
]
