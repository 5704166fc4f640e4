"""LP and MPS files, plain or gzipped."""

from xlsolver.files.reading import read_model
from xlsolver.files.text import is_model_file
from xlsolver.files.writing import write_model

__all__ = ["is_model_file", "read_model", "write_model"]
