"""Shows a sheet as it prints: python -m tests.support.pictures BOOK.xlsx SHEET OUT.png [DPI]

Further pages go to OUT-2.png and so on. Needs LibreOffice, poppler and Pillow.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from tests.support.office import convert
from xlsolver.xlsx.book import XlsxBook

_MOST_PAGES = 6


def picture(path, sheet, out, dpi=100):
    book, out = XlsxBook.open(path), Path(out)
    root = book.package.edit(book.index.part)
    for entry in root.iterfind("{*}sheets/{*}sheet"):
        entry.set("state", "visible" if entry.get("name") == sheet else "hidden")
    for view in root.iter("{*}workbookView"):
        view.set("activeTab", str(book.sheet_names().index(sheet)))
    for footer in book.package.edit(book.index.sheets[sheet].part).findall("{*}headerFooter"):
        footer.clear()
    with tempfile.TemporaryDirectory() as folder:
        book.save(copy := Path(folder, Path(path).name))
        (pdf,) = convert([copy], "pdf", folder)
        subprocess.run(["pdftoppm", "-png", "-r", str(dpi), "-l", str(_MOST_PAGES), pdf, f"{folder}/page"], check=True)
        for number, page in enumerate(sorted(Path(folder).glob("page*.png")), 1):
            image = Image.open(page).convert("RGB")
            cropped = ImageOps.expand(image.crop(ImageOps.invert(image).getbbox()), 12, "white")
            target = out if number == 1 else out.with_stem(f"{out.stem}-{number}")
            cropped.quantize(128).save(target, optimize=True)
            print(target)


if __name__ == "__main__":
    picture(*sys.argv[1:])
