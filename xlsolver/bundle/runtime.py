"""Makes the bundle's Python from the one that the builder supplies."""

import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from xlsolver.bundle.archives import Members, header_of, opened
from xlsolver.bundle.layout import LICENCES, PACKAGES, PYTHON, put, put_text
from xlsolver.errors import ModelError

PLATFORM = "win_amd64"

_OLDEST_MINOR = 11
_X64 = 0x8664
_SUPPLY = 'Give the "Windows embeddable package (64-bit)" from python.org, or the folder or zip of a full Python.'
_NEEDED = ("vcruntime140.dll", "_ctypes.pyd", "libffi-8.dll", "python3.dll", "license.txt")
_KEPT = re.compile(r"[^/]+\.(dll|pyd|cat)|python\.exe|python3\d+\.zip|dlls/[^/]+\.(dll|pyd)|lib/.+")
_UNUSED = re.compile(
    r"lib/(site-packages|test|idlelib|tkinter|turtledemo|ensurepip|venv|lib2to3|pydoc_data)/.+|.*/__pycache__/.+"
    r"|lib/(turtle|sitecustomize)\.py|(dlls/)?(_tkinter|_test|_ctypes_test|tcl|tk|zlib1|winsound).*"
    # Without it Python asks Windows for its version in the older way, which cannot hang.
    r"|(dlls/)?_wmi\.pyd"
)


class Runtime(NamedTuple):
    minor: int

    @property
    def version(self) -> str:
        return f"3.{self.minor}"

    def environment(self) -> dict[str, str]:
        """What the markers of requirements are judged by."""
        return {
            "os_name": "nt",
            "sys_platform": "win32",
            "platform_system": "Windows",
            "platform_machine": "AMD64",
            "platform_release": "10",
            "implementation_name": "cpython",
            "platform_python_implementation": "CPython",
            "python_version": self.version,
            "python_full_version": f"{self.version}.0",
            "implementation_version": f"{self.version}.0",
        }


def unpack_python(source: Path, program: Path) -> Runtime:
    with opened(source) as members:
        members = _from_python_down(source, members)
        runtime = _identify(source, members)
        for path, read in members.items():
            name = str(path).lower()
            if name == "license.txt":
                put(program / LICENCES / "Python" / path, read())
            elif _KEPT.fullmatch(name) and not _UNUSED.fullmatch(name):
                put(program / path, read())
    # With this file Python looks nowhere else: not in the registry, the environment or the user's own packages.
    folders = [
        f"python3{runtime.minor}.zip",
        ".",
        "DLLs",
        "Lib",
        PACKAGES,
        f"{PACKAGES}/win32",
        f"{PACKAGES}/win32/lib",
    ]
    put_text(program / f"python3{runtime.minor}._pth", "\n".join(folders).replace("/", "\\"))
    return runtime


def _from_python_down(source: Path, members: Members) -> Members:
    pythons = [path for path in members if path.name.lower() == PYTHON]
    if not pythons:
        raise ModelError(f"{source} holds no {PYTHON}. {_SUPPLY}")
    root = min(pythons, key=lambda path: len(path.parts)).parent
    return {path.relative_to(root): read for path, read in members.items() if path.is_relative_to(root)}


def _identify(source: Path, members: Members) -> Runtime:
    names = {path.name.lower() for path in members if str(path.parent).lower() in (".", "dlls")}
    minors = [int(found[1]) for name in names if (found := re.fullmatch(r"python3(\d+)\.dll", name))]
    if minors and minors[0] < _OLDEST_MINOR:
        raise ModelError(f"{source} is Python 3.{minors[0]}. xlsolver needs 3.{_OLDEST_MINOR} or later.")
    if lacking := [name for name in _NEEDED if name not in names] + ["python3NN.dll"] * (len(minors) != 1):
        raise ModelError(f"{source} is not a whole Python: it lacks {', '.join(lacking)}. {_SUPPLY}")
    if header_of(members[PurePosixPath(f"python3{minors[0]}.dll")]()).machine != _X64:
        raise ModelError(f"{source} is not for x64, which the add-in needs even on ARM or in a 32-bit Excel. {_SUPPLY}")
    return Runtime(minors[0])
