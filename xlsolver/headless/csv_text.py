"""From a CSV file, as banks and ERP systems export it, to the values of a sheet."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

from xlsolver.atomic import read_whole
from xlsolver.errors import ModelError
from xlsolver.notes import note
from xlsolver.tables.dates import NotADate, date_order, is_date, to_date
from xlsolver.tables.numbers import NotANumber, decimal_mark, to_number
from xlsolver.workbook.address import LAST_COLUMN, LAST_ROW
from xlsolver.workbook.values import CellError, CellValue, Grid, SerialDate, serial

SUFFIXES = (".csv", ".tsv", ".txt")
MOST_BYTES = 100_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1252",
    "cp1251",
    "cp1250",
    "cp866",
    "koi8_r",
    "cp932",
    "gb18030",
    "big5",
    "cp949",
    "cp1253",
    "cp1255",
    "cp1256",
]
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 200
_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|DIV/0!|NUM!|NAME\?|NULL!)")
_CODE = re.compile(r"0\d+|\d{16,}")
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]{1,2})?")
_MAY_BE_DATE, _WORD = re.compile(r"\w[-/., ]+\w+[-/., ]+\d"), re.compile(r"[^\W\d]{4}")
_ANY_DIGIT = str.maketrans("23456789", "1" * 8)
_CURRENCY = re.compile(r"[^\W\d]{2,}|[$£€¥₹₽₩₪₺]")


def read_grid(path: Path, decimal: str | None = None, dates: str | None = None) -> Grid:
    """`decimal` ("." or ",") and `dates` ("day" or "month" first) settle what the file's own values leave open."""
    rows, separator = _rows(_decoded(read_whole(path, MOST_BYTES), path), path)
    texts = {text for row in rows for text in row if any(map(str.isdigit, text))}
    plain = {text for text in texts if _PLAIN.fullmatch(text)}
    days = {text for text in texts - plain if _MAY_BE_DATE.search(text) and is_date(text)}
    figures = {text for text in texts - days if text in plain or not _WORD.search(text)}
    # Whoever parts fields with commas writes 1,200 for twelve hundred.
    mark = (
        decimal or decimal_mark({text.translate(_ANY_DIGIT) for text in figures}) or ("." if separator == "," else None)
    )
    order = dates or date_order(days)
    values: dict[str, CellValue] = {"": None}
    for text in days | figures:
        with suppress(NotADate, NotANumber):
            if text in days:
                values[text] = SerialDate(serial(to_date(text, order)))
            elif not _CODE.fullmatch(text):
                values[text] = float(text.replace(",", ".")) if text in plain else to_number(text, mark)
    # Amounts in several currencies stay text, so that they cannot be added up unawares.
    marked = {text: found[0] for text in figures - plain if text in values and (found := _CURRENCY.search(text))}
    for text in marked if len(set(marked.values())) > 1 else ():
        del values[text]
    return [[values.get(text, CellError(text) if _ERROR.fullmatch(text) else text) for text in row] for row in rows]


def _decoded(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:400].count(0) > len(data[:400]) / 5:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = _in_a_code_page(data, path)
    if "\0" in text.rstrip("\0") or data.startswith(b"PK\x03\x04"):
        raise ModelError(f"{path} is not a text file. Export it again as CSV, or save it as a workbook named .xlsx.")
    return text.rstrip("\0\x1a").replace("\ufeff", "")


def _in_a_code_page(data: bytes, path: Path) -> str:
    """A few accents among plain letters are too few for statistics, and are nearly always Western."""
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=_CODE_PAGES).best() if re.search(rb"[\x80-\xff]{3}", data) else None
    encoding = best.encoding if best else _CODE_PAGES[0]
    note(f"{path.name} is not in UTF-8, and is read as {encoding}. If its labels look wrong, export it as CSV UTF-8.")
    return data.decode(encoding, "replace")


def _rows(text: str, path: Path) -> tuple[list[list[str]], str]:
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        sample = text.splitlines()[:_SAMPLE_LINES]
        separator = max(_SEPARATORS, key=lambda each: _evenness(sample, each) * (0.7 if each == "," else 1))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [[_unwrapped(field) for field in row] for row in reader]
    except csv.Error as error:
        raise ModelError(
            f"Line {reader.line_num} of {path} cannot be read ({error}). Check its quotation marks."
        ) from None
    if len(rows) > LAST_ROW or max(map(len, rows), default=0) > LAST_COLUMN:
        raise ModelError(f"{path} has more lines or fields than fit on a sheet. Split it up.")
    _check_widths(rows, separator, path)
    return rows, separator


def _evenness(lines: list[str], separator: str) -> int:
    """How many lines have the commonest number of fields."""
    with suppress(csv.Error):
        widths = Counter(
            len(row) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if len(row) > 1
        )
        return max(widths.values(), default=0)
    return 0


def _unwrapped(field: str) -> str:
    """Exports write ="0123" to keep Excel from changing a code."""
    field = field.strip()
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field


def _check_widths(rows: list[list[str]], separator: str, path: Path) -> None:
    """A separator inside a value, or a lost quotation mark, would put amounts in the wrong columns."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    usual = max(widths, key=widths.__getitem__, default=0)
    headed = max(
        (len(row) for row in rows[:30] if sum(bool(re.search(r"[^\W\d]", text)) for text in row) > len(row) / 2 > 0.5),
        default=usual,
    )
    for number, row in enumerate(rows, 1):
        if any(row[max(headed, len(rows[0])) :]) and (len(row) > usual or len(widths) > 1):
            raise ModelError(
                f"Line {number} of {path} has {len(row)} fields, and its header has {headed}. Put quotation marks "
                f"round any value that has {'a tab' if separator == chr(9) else separator} in it, or export it again."
            )
        if any(
            text.count("\n") > 0
            and text.count(separator) >= usual - 1 > 0
            and re.search(rf"\d{re.escape(separator)}", text)
            for text in row
        ):
            raise ModelError(f"Line {number} of {path} opens a quotation mark that it does not close. Mend that line.")
