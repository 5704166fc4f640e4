"""The dedication template."""

from xlsolver.tables.template_page import AMOUNT, input_table, planner_page
from xlsolver.workbook import style
from xlsolver.workbook.page import Column, Page

_LIABILITIES = (12_000, 18_000, 20_000, 20_000, 16_000, 15_000, 12_000, 10_000)
_PRICES = (102, 99, 101, 98, 98, 104, 100, 101, 102, 94)
_COUPONS = (0.05, 0.035, 0.05, 0.035, 0.04, 0.09, 0.06, 0.08, 0.09, 0.07)
_MATURITIES = (1, 2, 2, 3, 4, 5, 5, 6, 7, 8)


def dedication_page() -> Page:
    page = planner_page(
        "Dedication",
        "Dedication",
        {"Reinvestment rate": 0, "Settlement date": None},
        {"Reinvestment rate": "0.00%", "Settlement date": style.DATE},
    )
    input_table(
        page,
        "Liabilities",
        "Use whole years from now, here and for the maturities; or use dates in both, and give the settlement date.",
        ["Due", Column("Liability", AMOUNT)],
        enumerate(_LIABILITIES, 1),
    )
    classes = ["Corporate" if coupon > 0.05 else "Government" for coupon in _COUPONS]
    names = [f"Bond {number}" for number in range(1, len(_PRICES) + 1)]
    input_table(
        page,
        "Bonds",
        "Prices are clean, for 100 of face value. With dates, give the coupons a year as the frequency. A lot is in "
        "face value. To buy from a published price list, clear these rows and paste the list on a sheet of its own.",
        [
            "Bond",
            Column("Price", style.MONEY),
            Column("Coupon", "0.00#%"),
            "Maturity",
            "Class",
            "Frequency",
            Column("Lot", AMOUNT),
        ],
        zip(names, _PRICES, _COUPONS, _MATURITIES, classes, strict=True),
    )
    money, shares = (
        [Column(f"{side}{suffix}", code) for side in ("Minimum", "Maximum")]
        for suffix, code in (("", AMOUNT), (" share", "0%"))
    )
    note = "The money in each class, as an amount or as a share of all the bonds. Blank is no limit."
    input_table(page, "Class limits", note, ["Class", *money, *shares], [["Government"], ["Corporate"]])
    return page
