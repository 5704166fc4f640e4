"""Unpacks wheels, and xlsolver itself, into the bundle. What users never need is left out."""

import re
from importlib import metadata
from pathlib import Path, PurePosixPath

import xlsolver
from xlsolver.bundle.archives import header_of, opened
from xlsolver.bundle.layout import LICENCES, PACKAGES, files_in, put
from xlsolver.bundle.wheels import Wheel
from xlsolver.excel import sources

_UNUSED = re.compile(
    "|".join(
        (
            # For testing the packages, and for building others upon them.
            r"(.+/)?(tests?|demos|examples|include|includes)/.+",
            r".+\.(pyi|pxd|pxi|pyx|h|hpp|c|cpp|f|f90|a|lib|chm|pth|whl)",
            # pywin32's editor, its database and web servers, and its bindings for other programs.
            r"(pythonwin|adodbapi|isapi|win32/scripts|win32com/html)/.+|win32/[^/]+\.exe",
            r"win32comext/(?!shell/).+",
            # The paid part of xlwings, and its own add-in.
            r"xlwings/(pro|addin|js|html)/.+|xlwings/xlwingslib\..+",
            # numba's pools of threads, which need DLLs that Windows lacks.
            r"numba/np/ufunc/(omppool|tbbpool)\..+",
        )
    )
)
_LICENCE = re.compile(r"(?!.*\.py$)(.+\.dist-info/licenses/.+|(.+/)?[^/]*(licen[cs]e|copying|notice)[^/]*)")
_CPP_RUNTIME = "msvcp140"


def unpack_wheel(wheel: Wheel, program: Path) -> None:
    with opened(wheel.path) as members:
        # A few packages state their licence in their description alone.
        licences = [path for path in members if _LICENCE.fullmatch(str(path).lower())]
        for path in licences or [path for path in members if path.match("*.dist-info/METADATA")]:
            inner = re.sub(r"^[^/]+\.dist-info/(licenses/)?", "", str(path))
            put(program / LICENCES / wheel.name / inner, members[path]())
        for path, read in members.items():
            is_moved = path in licences and path.parts[0].endswith(".dist-info")
            if not is_moved and not _UNUSED.fullmatch(str(path).lower()) and (place := _place(path)):
                put(program / place, read())


def _place(path: PurePosixPath) -> PurePosixPath | None:
    top, *rest = path.parts
    # pywin32 looks for its DLLs beside Python, and so does the add-in for those of xlwings.
    if top == "pywin32_system32":
        return PurePosixPath(*rest)
    if not top.endswith(".data"):
        return PACKAGES / path
    folders = {"data": ".", "purelib": PACKAGES, "platlib": PACKAGES}
    return PurePosixPath(folders[rest[0]], *rest[1:]) if rest[0] in folders else None


def copy_xlsolver(program: Path) -> None:
    """The very code that is running."""
    package, installed = program / PACKAGES / "xlsolver", metadata.distribution("xlsolver")
    for source, target in (Path(xlsolver.__file__).parent, package), (sources.folder(), package / "excel" / "vba"):
        for name, path in files_in(source):
            if "__pycache__" not in name:
                put(target / name, path.read_bytes())
    description = package.with_name(f"xlsolver-{xlsolver.__version__}.dist-info") / "METADATA"
    put(description, (installed.read_text("METADATA") or "").encode())
    licence = installed.read_text("licenses/LICENSE") or (sources.folder().parent / "LICENSE").read_text("utf-8")
    put(program / LICENCES / "xlsolver" / "LICENSE", licence.encode())


def supply_cpp_runtime(program: Path) -> None:
    """numba expects Windows to have Microsoft's C++ library. Other wheels bring it, under names of their own.

    The newest of those goes beside Python, since it also serves code that was made for an older one.
    """
    if copies := [path.read_bytes() for path in sorted((program / PACKAGES).glob(f"*/{_CPP_RUNTIME}-*.dll"))]:
        put(program / f"{_CPP_RUNTIME}.dll", max(copies, key=lambda copy: header_of(copy).linker))
