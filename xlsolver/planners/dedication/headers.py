"""The tables and settings of the dedication planner."""

from xlsolver.tables.reader import PlannerTables
from xlsolver.tables.specs import TableSpec, Vocabulary

_CLASS = "Class|Bond class|Asset class|Rating"

LIABILITIES = TableSpec(
    "Liabilities",
    Vocabulary("Due|Year|Date|Due date|Period", "Liability|Liabilities|Amount|Payment|Amount due"),
    [["Due"], ["Liability"]],
)
BONDS = TableSpec(
    "Bonds",
    Vocabulary(
        "Bond|Bonds|Bond name|Security",
        "Price|Clean price",
        "Coupon|Coupon rate",
        "Maturity|Maturity date|Maturity year",
        _CLASS,
        "Frequency|Coupon frequency|Coupons a year|Coupons per year",
        "Day count|Basis",
        "Accrued|Accrued interest",
        "Lot|Lot size|Round lot",
        "Available|Available face",
    ),
    [["Bond"], ["Price"], ["Coupon"], ["Maturity"]],
)
CLASS_LIMITS = TableSpec(
    "Class limits",
    Vocabulary(
        _CLASS,
        "Minimum|Min|At least|Lower limit",
        "Maximum|Max|At most|Upper limit",
        "Minimum share|Min share",
        "Maximum share|Max share",
    ),
    [["Class"], ["Minimum", "Maximum", "Minimum share", "Maximum share"]],
)
SETTINGS = Vocabulary("Reinvestment rate|Reinvestment", "Settlement date|Settlement|Purchase date", "Start year")
PLANNER = PlannerTables(LIABILITIES, BONDS, (CLASS_LIMITS,), SETTINGS)

FREQUENCIES = Vocabulary(
    "1|annual|annually|yearly", "2|semi-annual|semi-annually|half-yearly", "4|quarterly", "12|monthly"
)
DAY_COUNTS = Vocabulary(
    "ACT/ACT|Actual/Actual|ACT/ACT ICMA", "ACT/360|Actual/360", "ACT/365|Actual/365", "30/360|Bond basis"
)
