"""The bounded revised simplex method, primal and dual, with what is computed from its basis.

    minimise c·z  subject to  [A, -I] z = 0  and  l <= z <= u

z is the user's variables, then the rows' activities. B is the basis: one column of [A, -I] for each row. The other
variables, N, rest at a bound.

    values          z_B = -B⁻¹ N z_N        reduced costs   d = c - [A, -I]ᵀ y, with the duals y = B⁻ᵀ c_B
    entering column B⁻¹ a_q (FTRAN)         leaving row     e_pᵀ B⁻¹ N (BTRAN)

A basis is optimal when z_B is within its bounds and each d has the sign of its bound. The primal method keeps the first
true and mends the second; the dual method does the reverse. Maros, Computational Techniques of the Simplex Method
(2003), covers both.
"""

from xlsolver.engine.kernels.simplex.answer import (
    read_basic,
    read_basis,
    read_factor,
    read_ray,
    read_solution,
    solve_unscaled,
)
from xlsolver.engine.kernels.simplex.branching import begin_tree, confine, end_tree, lay_out_tree, search
from xlsolver.engine.kernels.simplex.certificate import (
    check_infeasible,
    check_optimum,
    check_plan,
    check_unbounded,
    multiply,
)
from xlsolver.engine.kernels.simplex.control import advance, begin, set_up
from xlsolver.engine.kernels.simplex.given import give_matrix, give_numbers
from xlsolver.engine.kernels.simplex.layout import lay_out
from xlsolver.engine.kernels.simplex.pushes import push, seat_at_once, take_interior_point
from xlsolver.engine.kernels.simplex.ranging import range_rows, range_sides, take_optimum
from xlsolver.engine.kernels.simplex.series import advance_series, begin_series, give_scenarios
from xlsolver.engine.kernels.simplex.small import lay_out_small, solve_small
from xlsolver.engine.kernels.simplex.violations import count_violations

__all__ = [
    "advance",
    "advance_series",
    "begin",
    "begin_series",
    "begin_tree",
    "check_infeasible",
    "check_optimum",
    "check_plan",
    "check_unbounded",
    "confine",
    "count_violations",
    "end_tree",
    "give_matrix",
    "give_numbers",
    "give_scenarios",
    "lay_out",
    "lay_out_small",
    "lay_out_tree",
    "multiply",
    "push",
    "range_rows",
    "range_sides",
    "read_basic",
    "read_basis",
    "read_factor",
    "read_ray",
    "read_solution",
    "search",
    "seat_at_once",
    "set_up",
    "solve_small",
    "solve_unscaled",
    "take_interior_point",
    "take_optimum",
]
