"""xlsolver addin"""

import argparse
from pathlib import Path, PureWindowsPath

from xlsolver.atomic import is_folder, write_atomically
from xlsolver.cli import ALL_OPTIMAL
from xlsolver.cli.commands import doctor
from xlsolver.errors import ModelError
from xlsolver.excel.build import ADDIN, WINDOWS_PYTHON, build
from xlsolver.excel.computer import Computer
from xlsolver.excel.install import install, remove


def configure(parser: argparse.ArgumentParser) -> None:
    jobs = parser.add_subparsers(required=True, metavar="JOB")
    jobs.add_parser("install", help="put the add-in where Excel loads it, for this user").set_defaults(job=_install)
    jobs.add_parser("remove", help="undo that").set_defaults(job=_remove)
    building = jobs.add_parser("build", help="only make the add-in's file, on any system")
    building.add_argument("-o", "--output", type=Path, default=Path(ADDIN), metavar="FILE", help=f"default: {ADDIN}")
    building.add_argument("--python", metavar="PATH", help="the python.exe that it starts, on Windows")
    building.set_defaults(job=_build)
    bundling = jobs.add_parser("bundle", help="make a folder or zip that installs on Windows with no Python")
    bundling.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER_OR_ZIP", help="what to write")
    bundling.add_argument(
        "--python",
        type=Path,
        required=True,
        metavar="ZIP",
        help="a Python for Windows: the embeddable zip, or a full one",
    )
    bundling.add_argument(
        "--wheels", type=Path, metavar="FOLDER", help="take the wheels from here (default: pip's index)"
    )
    bundling.set_defaults(job=_bundle)


def run(arguments: argparse.Namespace) -> int:
    return int(arguments.job(arguments))


def _install(arguments: argparse.Namespace) -> int:
    for path in install(Computer.current()):
        print(f"Wrote {path}")
    if (status := doctor.run(arguments)) == ALL_OPTIMAL:
        print("Start Excel afresh, and click Self-test on the xlsolver tab.")
    return status


def _remove(_: argparse.Namespace) -> int:
    print("\n".join(f"Deleted {path}" for path in remove(Computer.current())) or "The add-in was not installed.")
    return ALL_OPTIMAL


def _bundle(arguments: argparse.Namespace) -> int:
    from xlsolver.bundle.making import make_bundle

    print(make_bundle(arguments.output, arguments.python, arguments.wheels))
    return ALL_OPTIMAL


def _build(arguments: argparse.Namespace) -> int:
    out, python = arguments.output / ADDIN if is_folder(arguments.output) else arguments.output, arguments.python
    if out.suffix.lower() != ".xlam":
        raise ModelError(f"Excel would not load {out.name} as an add-in. End the name in .xlam.")
    # Windows would look for a bare python.exe in the current folder, which is often a workbook's.
    if python is not None and ('"' in python or not (python.startswith("%") or PureWindowsPath(python).is_absolute())):
        raise ModelError(f"--python {python} is not a whole path. Give one such as C:\\xlsolver\\Scripts\\python.exe.")
    write_atomically(out, build({WINDOWS_PYTHON: python} if python else {}))
    print(f"Wrote {out}")
    if python is None:
        print("It names no Python. To use the add-in, run `xlsolver addin install`, or build it with --python.")
    return ALL_OPTIMAL
