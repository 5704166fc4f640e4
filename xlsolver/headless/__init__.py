"""Files in, files out, without Excel."""

from xlsolver.headless.reading import open_book, open_source, read
from xlsolver.headless.solving import FileRun, default_output, save_book, solve_file

__all__ = ["FileRun", "default_output", "open_book", "open_source", "read", "save_book", "solve_file"]
