"""Presolve (Andersen and Andersen, 1995): one file a rule, with its undo.

An undo restores the duals, the reduced costs and the basis, and the simplex method then computes the plan from that
basis. Run with the costs taken as zero, the same undos restore a proof of infeasibility.
"""

from xlsolver.engine.kernels.presolve.passes import restore, simplify
from xlsolver.engine.kernels.presolve.transfer import lay_out, load, unload

__all__ = ["lay_out", "load", "restore", "simplify", "unload"]
