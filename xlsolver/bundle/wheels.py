"""Gets the Windows wheels, with the builder's own pip and its settings.

pip judges markers by the system that it runs on, so it would miss pywin32 on Linux and ask for appscript on a Mac.
It is therefore told to follow no dependencies, and we follow them here, a level at a time.
"""

import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from packaging.metadata import parse_email
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name, parse_wheel_filename

from xlsolver.bundle.archives import opened
from xlsolver.bundle.runtime import PLATFORM, Runtime
from xlsolver.errors import ModelError

_MOST_LEVELS = 20


class Wheel(NamedTuple):
    name: str
    version: str
    path: Path
    needs: list[Requirement]


def gather(needs: Sequence[Requirement], runtime: Runtime, folder: Path, offline: Path | None) -> list[Wheel]:
    """Downloads into `folder`, or copies from the folder `offline`."""
    chosen: dict[str, Wheel] = {}
    for _ in range(_MOST_LEVELS):
        wanted = _wanted(needs, chosen, runtime)
        due = [
            f"{name}{versions}"
            for name, versions in wanted.items()
            if name not in chosen or not versions.contains(chosen[name].version, prereleases=True)
        ]
        if not due:
            return [chosen[name] for name in sorted(wanted)]
        chosen |= {wheel.name: wheel for wheel in _download(due, runtime, folder, offline)}
    raise ModelError("No versions of the packages suit each other. Put a set that does in a folder, and use --wheels.")


def _wanted(needs: Sequence[Requirement], chosen: Mapping[str, Wheel], runtime: Runtime) -> dict[str, SpecifierSet]:
    """The versions allowed of each package, as far as the wheels chosen so far tell."""
    wanted: dict[str, SpecifierSet] = {}
    due, followed = [(need, "") for need in needs], set()
    while due:
        need, extra = due.pop()
        if need.marker is not None and not need.marker.evaluate(runtime.environment() | {"extra": extra}):
            continue
        name = canonicalize_name(need.name)
        wanted[name] = wanted.get(name, SpecifierSet()) & need.specifier
        for extra in ("", *need.extras):
            if name in chosen and (name, extra) not in followed:
                followed.add((name, extra))
                due += [(further, extra) for further in chosen[name].needs]
    return wanted


def _download(requirements: list[str], runtime: Runtime, folder: Path, offline: Path | None) -> list[Wheel]:
    level = Path(tempfile.mkdtemp(dir=folder))
    command = [sys.executable, "-P", "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
    command += ["--platform", PLATFORM, "--python-version", runtime.version, "--implementation", "cp"]
    command += ["--dest", str(level), *(["--no-index", "--find-links", str(offline.resolve())] if offline else [])]
    done = subprocess.run([*command, *requirements], stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode:
        reason = (done.stderr.decode(errors="replace").strip().splitlines() or ["It gave no reason."])[-1]
        cure = (
            f"Put the missing wheel in {offline}." if offline else "See that pip can reach its index, or use --wheels."
        )
        raise ModelError(f"pip found no wheels for Python {runtime.version} on {PLATFORM}. {reason}", cure)
    return [_read(path) for path in level.glob("*.whl")]


def _read(path: Path) -> Wheel:
    name, version, _, _ = parse_wheel_filename(path.name)
    with opened(path) as members:
        text = next(read() for file, read in members.items() if len(file.parts) == 2 and file.match("*-info/METADATA"))
    return Wheel(name, str(version), path, list(map(Requirement, parse_email(text)[0].get("requires_dist", []))))
