"""Opens the zip file of a workbook, or says what else the file is and what to do about it."""

import io
import zipfile
import zlib

from xlsolver.errors import ModelError
from xlsolver.xlsx.limits import MOST_UNZIPPED_BYTES
from xlsolver.xlsx.markup import Damaged

SAVE_AS_XLSX = "In Excel, choose File > Save As > Excel Workbook (.xlsx), and use that copy."

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_RIGHTS_MANAGED = ("DRMEncrypted", "DRMDataSpace", "DRMContent")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


def unzip(data: bytes, label: str) -> dict[str, bytes]:
    """Every part, in the file's order."""
    _refuse_other_formats(data, label)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            # zipfile reads no more than the size that an entry declares.
            size = sum(entry.file_size for entry in entries)
            parts = {} if size > MOST_UNZIPPED_BYTES else {entry.filename: _read(archive, entry) for entry in entries}
    except _ZIP_FAULTS:
        raise Damaged("it is cut short or garbled") from None
    if size > MOST_UNZIPPED_BYTES:
        raise ModelError(
            f"{label} unzips to {size // 10**6:,} MB, past the limit of {MOST_UNZIPPED_BYTES // 10**6:,} MB. "
            "Copy the model's sheets to a workbook of their own."
        )
    if "xl/workbook.bin" in parts:
        raise ModelError(f"{label} is a binary workbook (.xlsb). {SAVE_AS_XLSX}")
    if parts.get("mimetype", b"").startswith(b"application/vnd.oasis"):
        raise ModelError(f"{label} is an OpenDocument file (.ods). {SAVE_AS_XLSX}")
    return parts


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def _refuse_other_formats(data: bytes, label: str) -> None:
    if not data:
        raise ModelError(f"{label} is empty. If it is in cloud storage, download it; or save it again from Excel.")
    if data.startswith(_COMPOUND_FILE):
        if any(mark.encode("utf-16-le") in data for mark in _RIGHTS_MANAGED):
            raise ModelError(
                f"{label} is encrypted by a sensitivity label or by rights management, so only Excel can open it. Use "
                "the Solve button in Excel or, if your firm allows it, save a copy under a label that does not "
                "encrypt (Home > Sensitivity)."
            )
        if "Encrypt".encode("utf-16-le") in data or label.lower().endswith((".xlsx", ".xlsm")):
            raise ModelError(
                f"{label} is encrypted, or is an old .xls file under a new name. In Excel, remove the password "
                "(File > Info > Protect Workbook) and save a copy as .xlsx."
            )
        raise ModelError(f"{label} is in the old Excel format (.xls). {SAVE_AS_XLSX}")
    if not data.startswith(b"PK"):
        raise ModelError(f"{label} is not an Excel workbook, or is corrupt. {SAVE_AS_XLSX}")


def zip_up(parts: dict[str, bytes]) -> bytes:
    """The same parts always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            # The fastest level takes a fifth of the time, which matters only on big sheets.
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, 1 if len(data) > 2_000_000 else 6)
    return buffer.getvalue()
