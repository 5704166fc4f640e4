"""The tables and settings of the cash planner, and the words that it knows."""

from xlsolver.tables.reader import PlannerTables
from xlsolver.tables.specs import TableSpec, Vocabulary

_INSTRUMENT = "Instrument|Instruments|Instrument name|Facility|Facilities"
_COUNTERPARTY = "Counterparty|Counterparties|Bank|Lender"
_RATE = "Rate|Interest rate"

FORECAST = TableSpec(
    "Forecast",
    Vocabulary(
        "Period|Date|Month|Week|Day|Quarter|Value date",
        "Cash flow|Net cash flow|Net flow|Flow|Flows|Amount|Net|Forecast",
        "Receipts|Receipt|Inflow|Inflows|Cash in",
        "Payments|Payment|Outflow|Outflows|Cash out",
    ),
    [["Period"], ["Cash flow", "Receipts", "Payments"]],
)
INSTRUMENTS = TableSpec(
    "Instruments",
    Vocabulary(
        f"{_INSTRUMENT}|Name",
        "Type|Kind|Instrument type",
        _RATE,
        "Rate per|Per|Quoted per|Rate basis",
        "Day count|Day count basis|Basis",
        "Tenor|Term",
        "Limit|Programme limit|Program limit|Credit limit|Maximum",
        "From|First issue|Available from|Issue from",
        "Until|To|Last issue|Available until|Issue until",
        "Commitment fee",
        "Drawing cost|Drawdown cost|Drawing fee|Issue cost",
        "Repayment cost|Repayment fee",
        _COUNTERPARTY,
        "Minimum ticket|Min ticket|Minimum deal",
        "Lot|Round lot|Lot size",
    ),
    [["Instrument"], ["Type"], ["Rate"]],
)
RATE_CHANGES = TableSpec(
    "Rate changes",
    Vocabulary(_INSTRUMENT, "From|Date|Period|Effective|Effective date", f"New rate|{_RATE}"),
    [["Instrument"], ["From"], ["New rate"]],
)
DEALS_DONE = TableSpec(
    "Deals already done",
    Vocabulary(
        _INSTRUMENT, "Amount|Principal", "Start|Start date|Date|From", "Maturity|Maturity date|End", _RATE, "Interest"
    ),
    [["Instrument"], ["Amount"]],
)
COUNTERPARTIES = TableSpec(
    "Counterparty limits",
    Vocabulary(_COUNTERPARTY, "Deposit limit|Limit|Exposure limit|Counterparty limit", "Borrowing limit"),
    [["Counterparty"], ["Deposit limit", "Borrowing limit"]],
)
HOLIDAYS = TableSpec(
    "Holidays", Vocabulary("Holiday|Holidays|Bank holiday|Bank holidays|Holiday date", "Date"), [["Holiday"]]
)

SETTINGS = Vocabulary(
    "Opening cash|Opening balance|Opening cash balance|Starting cash|Initial cash",
    "Minimum balance|Minimum cash|Minimum cash balance|Min balance",
    "Periods per year",
    "Start date",
    "End date",
    "Weekend|Weekend days",
    "Calendar|Holiday calendar|Business day calendar|Bank holiday calendar|Business centre|Business center",
    "Weekend payments|Payments at weekends|Payments on holidays|Payments on non-business days|Payment convention",
)
PLANNER = PlannerTables(FORECAST, INSTRUMENTS, (RATE_CHANGES, DEALS_DONE, COUNTERPARTIES, HOLIDAYS), SETTINGS)

TYPES = Vocabulary(
    "credit line|line|line of credit|revolving credit line|revolving credit|revolver|RCF|overdraft|revolving",
    "term borrowing|commercial paper|paper|CP|loan|term loan|fixed-term borrowing",
    "overnight deposit|overnight|call deposit",
    "term deposit|fixed deposit|time deposit|fixed-term deposit",
    "current account|bank account",
)
PAYMENT_DAYS = Vocabulary(
    "day before|before|preceding|previous|earlier|business day before|previous business day|preceding business day",
    "day after|after|following|next|later|business day after|next business day|following business day",
)
PERS = Vocabulary(
    "year|annum|pa|per year|per annum|a year|annual|yearly",
    "month|pm|per month|a month|monthly",
    "period|per period",
    "term|per term|for the term|tenor",
)
DAY_COUNTS = Vocabulary(
    "ACT/360|Actual/360|A/360",
    "ACT/365|Actual/365|A/365|ACT/365F|ACT/365 Fixed|Actual/365 Fixed",
    "30/360|Bond basis",
)
