"""From a model file as people save it to the plain text that HiGHS expects."""

import codecs
import contextlib
import gzip
import io
import shutil
import sys
import tempfile
import threading
import time
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xlsolver.atomic import read_whole
from xlsolver.errors import ModelError

MOST_BYTES = 1_000_000_000
"""Of the file, and of its text once unzipped."""

_SCRATCH, _LONGEST_USE_SECONDS = "xlsolver-model-", 3600
# On Windows HiGHS takes paths in the code page, which may lack a letter of the user's name.
_PATH_ENCODING = "mbcs" if sys.platform == "win32" else sys.getfilesystemencoding()
_CHANGING_FOLDER = threading.Lock()
_GZIP_MARK = b"\x1f\x8b"
_CHUNK_BYTES = 1 << 24
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# HiGHS would take these for part of a name, and so make up a variable.
LOOK_ALIKES = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", ""),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
    "≤": "<=",
    "≥": ">=",
}


def is_model_file(path: Path) -> bool:
    """Whether the name ends in .lp or .mps, with or without .gz."""
    return _suffix(path) in (".lp", ".mps")


def format_of(path: Path) -> str:
    if not is_model_file(path):
        raise ModelError(f"{path} is not named as an LP or MPS file. End the name in .lp, .mps, .lp.gz or .mps.gz.")
    return _suffix(path).removeprefix(".")


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_text(path: Path) -> str:
    data = read_whole(path, MOST_BYTES)
    text = _decoded(_unzipped(data, path) if data.startswith(_GZIP_MARK) else data, path)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0 \t\n") + "\n"
    if "\0" in text:
        raise ModelError(f"{path} is not a text file, so it is no LP or MPS file. If it is a workbook, name it .xlsx.")
    if not text.isascii():
        for odd, plain in LOOK_ALIKES.items():
            text = text.replace(odd, plain)
    return text


def _unzipped(data: bytes, path: Path) -> bytes:
    text = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                if text.tell() + len(chunk) > MOST_BYTES:
                    raise ModelError(
                        f"{path} unzips to more than the limit of {MOST_BYTES // 10**6:,} MB. Split it up."
                    )
                text.write(chunk)
    except (OSError, EOFError, zlib.error):
        raise ModelError(f"{path} is a damaged or incomplete gzip file. Copy or compress it again.") from None
    return text.getvalue()


def _decoded(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding is not None:
            raise ModelError(f"{path} is not a text file, or is cut short. Save it again as UTF-8 text.") from None
    # Numbers and keywords are the same in every code page, so a wrong guess can only misspell a label.
    return data.decode("cp1252", errors="replace")


@contextlib.contextmanager
def scratch_file(file_format: str) -> Iterator[tuple[Path, Any]]:
    """A temporary path, and its name as HiGHS takes it. HiGHS reads and writes only files."""
    try:
        _clear_abandoned()
        with tempfile.TemporaryDirectory(prefix=_SCRATCH) as folder, contextlib.ExitStack() as inside:
            path = Path(folder, f"model.{file_format}")
            try:
                name = str(path).encode(_PATH_ENCODING)
            except UnicodeEncodeError:
                # HiGHS can reach such a folder only from within.
                inside.enter_context(_CHANGING_FOLDER)
                inside.enter_context(contextlib.chdir(folder))
                name = path.name.encode()
            yield path, name
    except OSError as error:
        raise ModelError(f"The temporary folder cannot be used ({error.strerror}). Free some space in it.") from None


def _clear_abandoned() -> None:
    """Deletes the scratch folders of runs that were killed."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*"):
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _LONGEST_USE_SECONDS:
                shutil.rmtree(folder)
