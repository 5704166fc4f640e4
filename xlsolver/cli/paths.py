"""What Windows shells do to paths, or leave undone."""

import glob
import os
from pathlib import Path

from xlsolver.atomic import exists, is_folder
from xlsolver.errors import ModelError


def without_stray_quote(word: str) -> str:
    r"""Windows takes the end of "C:\dir\" for a quote to keep, and the words after it for more of the path."""
    before, quote, after = word.partition('"')
    folder = before.rpartition("=")[2] if before.startswith("--") else before
    if not quote or exists(word) or not (is_folder(folder) or "\\" in folder):
        return word
    if after:
        raise ModelError(f'Windows misreads a path in quotes that ends in a backslash. Write "{folder}" without it.')
    return before + os.sep


def matching_files(pattern: str) -> list[str]:
    """For * and ?, but without the lock files of workbooks that are open. Where none matches, the pattern itself."""
    if exists(pattern):
        return [pattern]
    found = glob.glob(pattern.replace("[", "[[]"))  # noqa: PTH207
    return sorted(path for path in found if not Path(path).name.startswith("~$")) or [pattern]
