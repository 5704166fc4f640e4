"""Linear programming for treasury staff, inside Excel."""

from xlsolver.errors import ModelError
from xlsolver.model import Model, solve
from xlsolver.program import Status
from xlsolver.solution import Solution

__version__ = "0.1.0"
__all__ = ["Model", "ModelError", "Solution", "Status", "solve"]
