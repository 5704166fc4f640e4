"""Opens the zip file of a workbook, or says what else the file is and what to do about it."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from xlsolver.errors import ModelError
from xlsolver.xlsx.limits import HUGE_PART_BYTES, MOST_UNZIPPED_BYTES
from xlsolver.xlsx.markup import Damaged
from xlsolver.xlsx.zipped import GARBLED, Part, Zipped

SAVE_AS_XLSX = "In Excel, choose File > Save As > Excel Workbook (.xlsx), and use that copy."

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_RIGHTS_MANAGED = ("DRMEncrypted", "DRMDataSpace", "DRMContent")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


def unzip(data: bytes, label: str) -> dict[str, Part]:
    """Every part, in the file's order."""
    _refuse_other_formats(data, label)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            # zipfile reads no more than the size that an entry declares.
            size = sum(entry.file_size for entry in entries)
            parts = (
                {} if size > MOST_UNZIPPED_BYTES else {each.filename: _read(archive, each, data) for each in entries}
            )
    except _ZIP_FAULTS:
        raise Damaged(GARBLED) from None
    if size > MOST_UNZIPPED_BYTES:
        raise ModelError(
            f"{label} unzips to {size // 10**6:,} MB, past the limit of {MOST_UNZIPPED_BYTES // 10**6:,} MB. "
            "Copy the model's sheets to a workbook of their own."
        )
    if "xl/workbook.bin" in parts:
        raise ModelError(f"{label} is a binary workbook (.xlsb). {SAVE_AS_XLSX}")
    if bytes(parts.get("mimetype", b"")).startswith(b"application/vnd.oasis"):
        raise ModelError(f"{label} is an OpenDocument file (.ods). {SAVE_AS_XLSX}")
    return parts


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, data: bytes) -> Part:
    # Opening the entry checks its header, and that it has no password.
    with archive.open(entry) as file:
        if entry.file_size > HUGE_PART_BYTES and entry.compress_type == zipfile.ZIP_DEFLATED:
            return Zipped(data, entry)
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


def zip_up(parts: Mapping[str, Part]) -> bytes:
    """The same parts always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in parts.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            if isinstance(data, Zipped):
                data.copy_into(archive, entry)
                continue
            # The fastest level takes a fifth of the time, which matters only on big sheets.
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, 1 if len(data) > 2_000_000 else 6)
    return buffer.getvalue()
