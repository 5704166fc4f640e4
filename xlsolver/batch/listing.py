"""Finds the files of a batch, and gives each a solved copy of its own."""

import itertools
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from xlsolver.atomic import exists, is_folder
from xlsolver.errors import ModelError
from xlsolver.headless import default_output
from xlsolver.headless.solving import SOLVED

SUMMARY = "xlsolver-summary"

# The old formats are listed so that the summary says why they were not solved.
_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".lp", ".mps", ".lp.gz", ".mps.gz")


def list_files(paths: Sequence[Path], output: Path) -> list[Path]:
    """Absolute, each once, in a fixed order."""
    if missing := [path for path in paths if not exists(path)]:
        raise ModelError(
            *(f"{path} does not exist, or is closed to you. Check the name and the folder." for path in missing)
        )
    found = (
        _walk(path.resolve(), Path(os.path.realpath(output))) if is_folder(path) else [path.resolve()] for path in paths
    )
    files = sorted({file for file in itertools.chain(*found) if not _is_passed_over(file)})
    if not files:
        raise ModelError(f"There is no workbook to solve in {', '.join(map(str, paths))}. Check the folder.")
    return files


def _walk(root: Path, output: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise ModelError(f"The folder {error.filename} cannot be read ({error.strerror}). Leave it out, or get access.")

    for folder, inner, names in os.walk(root, onerror=refuse):
        inner[:] = [name for name in inner if not name.startswith(".") and Path(folder, name) != output]
        yield from (Path(folder, name) for name in names if name.lower().endswith(_SUFFIXES))


def _is_passed_over(file: Path) -> bool:
    """Excel's lock files, macOS's side files, and our own outputs."""
    return file.name.startswith(("~$", "._")) or file.stem.lower().endswith((SOLVED, ".sweep")) or file.stem == SUMMARY


def short_names(files: Sequence[Path], paths: Sequence[Path]) -> dict[Path, Path]:
    """Each file's path below the folder that all the given paths share."""
    folders = [path.resolve() if is_folder(path) else path.resolve().parent for path in paths]
    try:
        shared = Path(os.path.commonpath(folders))
    except ValueError:
        # They lie on different drives.
        return {file: Path("".join(filter(str.isalnum, file.drive)), *file.parts[1:]) for file in files}
    return {file: file.relative_to(shared) for file in files}


def choose_outputs(names: Mapping[Path, Path], earlier: Mapping[str, str]) -> dict[Path, str]:
    """Outputs mirror the folders. `earlier` maps the sources of past runs to their outputs, which stay theirs."""
    outputs = {file: earlier[str(file)] for file in names if str(file) in earlier}
    taken = {output.casefold() for output in earlier.values()}
    for file, name in names.items():
        if file not in outputs:
            first = default_output(name)
            stem = first.stem.removesuffix(SOLVED)
            others = (first.with_stem(f"{stem} ({number}){SOLVED}") for number in itertools.count(2))
            choices = (choice.as_posix() for choice in itertools.chain([first], others))
            outputs[file] = next(choice for choice in choices if choice.casefold() not in taken)
            taken.add(outputs[file].casefold())
    return outputs
