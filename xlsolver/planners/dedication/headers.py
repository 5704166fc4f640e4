"""The tables and settings of the dedication planner."""

from collections.abc import Sequence

from xlsolver.tables import looks
from xlsolver.tables.specs import Look, Scale, TableSpec, Vocabulary
from xlsolver.workbook.values import CellValue

_CLASS = "Class|Bond class|Asset class|Rating"

FREQUENCIES = Vocabulary(
    "1|annual|annually|yearly", "2|semi-annual|semi-annually|half-yearly|semi|S/A", "4|quarterly", "12|monthly"
)
DAY_COUNTS = Vocabulary(
    "ACT/ACT|Actual/Actual|ACT/ACT ICMA|Actual/Actual ICMA|ACT/ACT ISMA",
    "ACT/360|Actual/360",
    "ACT/365|Actual/365|ACT/365F|ACT/365 Fixed",
    "30/360|30/360 US|30U/360|Bond basis",
    "30E/360|30/360 ICMA|30/360 ISMA|ISMA-30/360|European 30/360|Eurobond basis",
)
CONVENTIONS = Vocabulary("unadjusted|none", "following|next business day")


def _unless_par(look: Look) -> Look:
    return lambda values, scale: set(values) != {100} and look(values, scale)


def _redemption_prices(values: Sequence[CellValue], _: Scale) -> bool:
    """Most bonds are repaid at par, and some near it."""
    found = looks.figures(values)
    return len(found) <= 2 * found.count(100) < 2 * len(found) and all(80 <= price <= 130 for price in found)


LIABILITIES = TableSpec(
    "Liabilities",
    Vocabulary("Due|Year|Date|Due date|Period", "Liability|Liabilities|Amount|Payment|Amount due"),
    [["Due"], ["Liability"]],
)
NAMES = ("Bond", "Name", "Description", "Identifier")
PRICES = ("Price", "Ask", "Close", "Dirty price", "Bid")
"""Both in order of preference."""
BONDS = TableSpec(
    "Bonds",
    Vocabulary(
        "Bond|Bonds|Bond name|Security",
        "Name|Gilt name|Security name|Instrument name|Gilt|Stock name|Stock|Instrument|Issue|Issuer|Issuer name",
        "Description|Security description|Bond description|Bezeichnung|Libellé|Descrizione|Descripción",
        "Identifier|ISIN|ISIN code|CUSIP|CUSIP number|Cusip State|SEDOL|EPIC|TIDM|Ticker|Symbol"
        "|Code ISIN|Codice ISIN|WKN",
        "Type|Security type|Instrument type|Bond type|Gilt type|Product type|Product",
        "Coupon type|Rate type",
        "Price|Clean price|Kurs|Cours|Prezzo|Precio",
        "Ask|Ask price|Price ask|Asked|Asked price|Ask px|Px ask|Ask price/Quantity|Offer|Offer price|Clean ask"
        "|Clean offer|Purchase clean price|Buy|Buy price|Brief|Briefkurs",
        "Close|Closing price|Close price|End of day|Mid|Mid price|Last price|Last|Px last|Market price|Clean",
        "Dirty price|Purchase dirty price|Full price|Invoice price|Dirty|Kurs plus Stückzinsen",
        "Bid|Bid price|Price bid|Bid px|Px bid|Bid price/Quantity|Clean bid|Sale clean price|Sell|Sell price"
        "|Geld|Geldkurs",
        "Yield|Asked yield|Ask yield|Ask yield to maturity|Offer yield|Buy yield|Yield to maturity|YTM"
        "|Gross redemption yield|Redemption yield|Rendite|Rendement|Rendimento",
        "Coupon|Coupon rate|Cpn|Interest rate|Rate|Kupon|Zinssatz|Cedola|Cupón",
        "Maturity|Maturity date|Maturity year|Redemption date|Matures|Mat date|Final maturity|Fälligkeit"
        "|Échéance|Scadenza|Vencimiento",
        "Redemption price|Redemption value|Repayment price",
        _CLASS,
        "Frequency|Coupon frequency|Coupons a year|Coupons per year|Payment frequency|Cpn freq|Freq",
        "Day count|Basis|Day count convention",
        "Accrued|Accrued interest|Stückzinsen|Coupon couru",
        "Price date|Close of business date|COB date|Pricing date|Quote date|As of date",
        "Dated date|Accrual start|Interest accrual date",
        "Issue date|First issue date|Original issue date",
        "First coupon|First coupon date|First dividend date|First interest date|First payment date",
        "Ex-dividend date|Ex-div date|Current/next ex-dividend date|Next ex-dividend date",
        "Ex-dividend days|Ex-div days",
        "Call date|Next call date|First call date",
        "Callable|Mty type|Maturity type",
        "Call protected",
        "Attributes",
        "Index ratio|Inflation factor|Accrued principal|Indexation lag|Base RPI",
        "Lot|Lot size|Round lot",
        "Available|Available face",
        looks={
            "Available": _unless_par(looks.limits),
            "Lot": _unless_par(looks.occasional_limits),
            "Day count": looks.one_of_these(DAY_COUNTS),
            "Redemption price": _redemption_prices,
        },
    ),
    [PRICES, ["Coupon", *NAMES, "Yield"], ["Maturity"]],
    is_published=True,
)
CLASS_LIMITS = TableSpec(
    "Class limits",
    Vocabulary(
        _CLASS,
        "Minimum|Min|At least|Lower limit",
        "Maximum|Max|At most|Upper limit",
        "Minimum share|Min share",
        "Maximum share|Max share",
        looks={
            "Minimum": looks.amounts,
            "Maximum": looks.amounts,
            "Minimum share": looks.shares,
            "Maximum share": looks.shares,
        },
    ),
    [["Class"], ["Minimum", "Maximum", "Minimum share", "Maximum share"]],
)
SETTINGS = Vocabulary(
    "Reinvestment rate|Reinvestment",
    "Settlement date|Settlement|Purchase date",
    "Start year",
    "Default frequency",
    "Business day convention",
    looks={"Reinvestment rate": looks.shares},
    akin={"Reinvestment rate": "interest yield return"},
)
