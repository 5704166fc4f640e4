"""Makes a bundle, on any system. It appears whole or not at all."""

import logging
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

from xlsolver import __version__
from xlsolver.atomic import check_writable, exists, is_file, is_folder
from xlsolver.bundle import layout, packages
from xlsolver.bundle.runtime import PLATFORM, Runtime, unpack_python
from xlsolver.bundle.wheels import Wheel, gather
from xlsolver.errors import ModelError
from xlsolver.excel.doctor.libraries import WITHOUT, requirements

_LOG = logging.getLogger("xlsolver")
_FILES = Path(__file__).with_name("files")
_JOBS = {"Install.cmd": "install", "Uninstall.cmd": "uninstall"}
_READ_ME = "Read me.txt"


def make_bundle(out: Path, python: Path, wheels: Path | None = None) -> str:
    """Writes the zip or folder `out`, and returns a line on what it holds.

    `python` is a zip or folder with a Python for Windows. The wheels come from the folder `wheels`, or else from pip.
    """
    is_zip = out.suffix.lower() == ".zip"
    _check_places(out, is_zip, wheels)
    try:
        with tempfile.TemporaryDirectory(prefix=".xlsolver-", dir=out.resolve().parent) as work:
            draft = Path(work, "bundle")
            runtime = _assemble(draft, python, wheels)
            sizes = [path.stat().st_size for _, path in layout.files_in(draft)]
            if is_zip:
                _LOG.info("Zipping.")
                _zipped(draft).replace(out)
            else:
                _swap(draft, out.resolve())
    except OSError as error:
        raise ModelError(
            f"{out} cannot be made ({error.strerror}: {error.filename}). See that 1 GB is free, or name another place."
        ) from None
    zipped = f", {out.stat().st_size / 1e6:,.0f} MB zipped" if is_zip else ""
    return (
        f"Wrote {out}: xlsolver {__version__} with Python {runtime.version} for {PLATFORM}, "
        f"{sum(sizes) / 1e6:,.0f} MB in {len(sizes):,} files{zipped}."
    )


def _check_places(out: Path, is_zip: bool, wheels: Path | None) -> None:
    if wheels is not None and not is_folder(wheels):
        raise ModelError(f"{wheels} is not a folder. After --wheels, name the folder that holds the .whl files.")
    if is_zip or not is_folder(out.resolve().parent):
        check_writable(out)
    elif exists(out) and not (is_folder(out) and _may_replace(out)):
        raise ModelError(f"{out} holds something other than a bundle. Name a new folder, or a .zip, after -o.")


def _may_replace(folder: Path) -> bool:
    names = {path.name for path in folder.iterdir()}
    return not names or (
        names <= {*_JOBS, _READ_ME, layout.PROGRAM} and is_file(folder / layout.PROGRAM / layout.HASHES)
    )


def _assemble(draft: Path, python: Path, offline: Path | None) -> Runtime:
    program = draft / layout.PROGRAM
    runtime = unpack_python(python, program)
    _LOG.info("Getting the wheels for Python %s on %s.", runtime.version, PLATFORM)
    wheels = gather(requirements(), runtime, draft.parent, offline)
    for name in {each.name for each in requirements()} & set(WITHOUT) - {wheel.name for wheel in wheels}:
        _LOG.warning("%s is not made for that Python, and is left out. %s", name, WITHOUT[name])
    _LOG.info("Unpacking %d wheels.", len(wheels))
    for wheel in wheels:
        packages.unpack_wheel(wheel, program)
    packages.copy_xlsolver(program)
    packages.supply_cpp_runtime(program)
    layout.put_text(program / layout.VERSIONS, _versions(python, runtime, wheels))
    layout.put_text(program / "xlsolver.cmd", _text("xlsolver.cmd"))
    layout.write_hashes(program)
    layout.put_text(draft / _READ_ME, _text(_READ_ME).format(version=__version__))
    for name, job in _JOBS.items():
        layout.put_text(draft / name, _text("job.cmd").format(job=job))
    return runtime


def _text(name: str) -> str:
    return (_FILES / name).read_text(encoding="utf-8")


def _versions(python: Path, runtime: Runtime, wheels: Sequence[Wheel]) -> str:
    """A requirements file: `pip download` gets the same wheels from it."""
    hashed = f", sha256:{layout.digest(python.read_bytes())}" if is_file(python) else ""
    return "\n".join(
        [
            f"# xlsolver {__version__}",
            f"# Python {runtime.version} for {PLATFORM}, from {python.name}{hashed}",
            *(f"{each.name}=={each.version} --hash=sha256:{layout.digest(each.path.read_bytes())}" for each in wheels),
        ]
    )


def _zipped(folder: Path) -> Path:
    target = folder.with_suffix(".zip")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, path in layout.files_in(folder):
            archive.write(path, name)
    return target


def _swap(draft: Path, out: Path) -> None:
    """An earlier bundle goes into the draft's own folder, and is deleted with that."""
    out.mkdir(exist_ok=True)
    for path in list(out.iterdir()):
        path.rename(draft.with_name(f"earlier {path.name}"))
    for path in list(draft.iterdir()):
        path.rename(out / path.name)
