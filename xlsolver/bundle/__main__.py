"""What Install, Uninstall and the shortcuts run. Each has a window of its own, which must stay open to be read."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xlsolver import cli
from xlsolver.errors import ModelError


def main(words: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    job, *rest = words
    try:
        return {"install": _install, "uninstall": _uninstall, "check": _check, "solve": _solve}[job](rest)
    except Exception:
        sys.excepthook(*sys.exc_info())
        print("xlsolver could not finish. Show these lines to whoever supports you.")
        _wait(is_silent="/silent" in map(str.lower, rest))
        return 1


def _install(words: list[str]) -> int:
    from xlsolver.bundle import installing

    parser = _parser("Install.cmd")
    parser.add_argument("/noaddin", action="store_true", help="install no add-in, only the shortcut")
    # Windows takes the end of "C:\\folder\\" for a quotation mark.
    parser.add_argument("/to", type=lambda text: Path(text.rstrip('"')), metavar="FOLDER", help="install here")
    given = parser.parse_args(_lowered(words))
    try:
        status = installing.install(given.to, with_addin=not given.noaddin)
    except (ModelError, OSError) as error:
        print(f"\n{_in_words(error)}\nxlsolver was not installed. Any earlier version is as it was.")
        status = installing.NOT_DONE
    _wait(given.silent)
    return status


def _uninstall(words: list[str]) -> int:
    from xlsolver.bundle import installing

    given = _parser("Uninstall.cmd").parse_args(_lowered(words))
    try:
        status = installing.uninstall()
    except (ModelError, OSError) as error:
        print(f"{_in_words(error)}\nxlsolver was not removed.")
        status = installing.NOT_DONE
    _wait(given.silent)
    return status


def _check(_: list[str]) -> int:
    status = cli.main(["doctor"])
    _wait()
    return status


def _solve(files: list[str]) -> int:
    """Windows puts the dropped files at the end of the shortcut's command."""
    from xlsolver.headless import default_output

    if not files:
        print("Drag a workbook onto this shortcut, and let go. A solved copy then appears beside the workbook.")
        _wait()
        return cli.BAD_INPUT
    print("Solving the workbook as it was last saved. Ctrl-C stops, and keeps the best plan so far.\n", flush=True)
    copies = [default_output(Path(file)) for file in files]
    before = list(map(_written_at, copies))
    status = cli.main(["solve", "--", *files])
    fresh = [copy for copy, then in zip(copies, before, strict=True) if _written_at(copy) != then]
    if len(fresh) != 1:
        _wait()
    elif _wait(prompt=f"Press Enter to open {fresh[0].name}, or close this window.") and sys.platform == "win32":
        with suppress(OSError):
            os.startfile(fresh[0])
    return status


def _written_at(path: Path) -> int | None:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return None


def _parser(name: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(name, prefix_chars="/", add_help=False)
    parser.add_argument("/?", action="help", help="show this")
    parser.add_argument("/silent", action="store_true", help="wait for no key at the end")
    return parser


def _lowered(words: list[str]) -> list[str]:
    return [word.lower() if word.startswith("/") else word for word in words]


def _in_words(error: ModelError | OSError) -> str:
    if isinstance(error, ModelError):
        return str(error)
    return f"{error.filename}: {error.strerror}. See that 1 GB is free, and that you may write there."


def _wait(is_silent: bool = False, prompt: str = "Press Enter to close this window.") -> bool:
    """True if Enter was pressed."""
    if is_silent:
        return False
    try:
        input(f"\n{prompt}")
    except (EOFError, KeyboardInterrupt, RuntimeError):
        return False
    return True


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
