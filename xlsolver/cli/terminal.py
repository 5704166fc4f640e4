"""All that a command prints passes through here."""

import contextlib
import errno
import io
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO, cast

# With these, a label could move the cursor, hide a line, or turn figures back to front.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# Windows reports a closed pipe as an invalid argument.
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)


class Outlet:
    """Spells out control characters, as JSON does. Once its reader has gone, as `head` does, it drops the rest."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.is_cut_off = False
        # A Windows console may be unable to show a label.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        with self._outliving_reader():
            self._stream.write(_CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text.replace("\r\n", "\n")))
        return len(text)

    def flush(self) -> None:
        with self._outliving_reader():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextlib.contextmanager
    def _outliving_reader(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if not isinstance(error, BrokenPipeError) and error.errno not in _CLOSED_PIPE:
                raise
            self.is_cut_off = True
            # Python would complain again on its last flush.
            with contextlib.suppress(OSError, ValueError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextlib.contextmanager
def guarded_output() -> Iterator[Outlet]:
    """Puts an Outlet in place of standard output and error, and gives the first. pythonw has neither."""
    out, err = Outlet(sys.stdout or io.StringIO()), Outlet(sys.stderr or io.StringIO())
    with contextlib.redirect_stdout(cast(TextIO, out)), contextlib.redirect_stderr(cast(TextIO, err)):
        try:
            yield out
        finally:
            out.flush()
