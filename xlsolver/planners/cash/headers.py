"""The tables and settings of the cash planner, and the words that it knows."""

import re

from xlsolver.planners.day_counts import CENTRES
from xlsolver.tables import looks
from xlsolver.tables.reader import PlannerTables
from xlsolver.tables.specs import TableSpec, Vocabulary

_INSTRUMENT = "Instrument|Instruments|Instrument name|Facility|Facilities"
_COUNTERPARTY = "Counterparty|Counterparties|Bank|Lender"
_RATE = "Rate|Interest rate"
_FROM = "From|Date|Period|Effective|Effective date"
_MARGIN = "Margin|Spread|Credit margin|Credit spread"
_DRAWN = "Drawn|Amount drawn|Drawn amount|Utilised|Utilized|Outstanding|Amount outstanding"
_MINIMUM = "Minimum balance|Minimum cash|Minimum cash balance|Min balance|Minimum cash threshold"
_LIQUIDITY = "Minimum liquidity|Min liquidity|Liquidity buffer|Liquidity minimum|Liquidity floor"
_ENTITY, _CURRENCY = (
    "Entity|Entities|Entity name|Legal entity|Subsidiary|Company code|Company|Business unit",
    "Currency|CCY|Currency code",
)
_ACCOUNT = ("Entity", "Currency")
_OPENING = (
    "Opening cash|Opening balance|Opening cash balance|Starting cash|Initial cash|Beginning cash|Beginning balance"
)
_PER, _DAY_COUNT = "Rate per|Per|Quoted per|Rate basis", "Day count|Day count basis|Basis"
_SCENARIO, _PROBABILITY = "Scenario|Scenarios|Scenario name", "Probability|Likelihood|Chance|Weight|Prob"
_SHARE = "Maximum share|Max share|Greatest share|Share limit|Concentration limit|Maximum counterparty share"

_QUALIFIERS = re.compile(
    r"\b(?:(?:un)?(?:committed|secured)|bank|syndicated|bilateral|senior|multi-?currency|sterling|euro|dollar|GBP|EUR|"
    r"USD|programme|program|\d+[- ]?days?(?= notice))\b",
    re.IGNORECASE,
)


class _Types(Vocabulary):
    def find(self, text: str) -> str | None:
        """A committed sterling RCF is an RCF, and an overdraft facility an overdraft."""
        plain = _QUALIFIERS.sub("", text).strip()
        tried = map(super().find, (text, plain, re.sub(r"(?i) (?:facility|account)$", "", plain)))
        return next(filter(None, tried), None)


TYPES = _Types(
    "credit line|line|line of credit|revolving credit line|revolving credit|revolver|RCF|revolving|swingline|"
    "revolving credit facility|credit facility",
    "term borrowing|commercial paper|paper|CP|loan|term loan|fixed-term borrowing|money market loan|ECP",
    "overnight deposit|overnight|call deposit|call account|call|instant access|easy access|savings account",
    "term deposit|fixed deposit|time deposit|fixed-term deposit|money market deposit|certificate of deposit|CD",
    "current account|bank account|operating account|checking account",
    "overdraft|uncommitted line|money market line",
    "revolving facility|facility|revolving loan|revolving loans|term RCF",
    "existing loan|existing debt|amortising loan|amortizing loan",
    "money market fund|MMF|money fund|liquidity fund|fund",
    "notice account|notice deposit|notice",
    "treasury bill|treasury bills|T-bill|T-bills|bill|bills",
)
ENDINGS = Vocabulary("repay|repay all|repaid", "carry|carry on|carry forward|carry over")
BEFORE_THE_START = Vocabulary("past|settled|paid|pass over", "overdue|still due|open")
EXAMPLE = "Example, not used:"
"""Begins the name of an instrument that is only there to show how."""
QUOTES = Vocabulary("yield|interest|add-on|simple|money market yield", "discount|discount rate|at a discount")
YES_OR_NO = Vocabulary("yes|y|true|committed", "no|n|false|uncommitted")
FREQUENCIES = Vocabulary(
    "monthly|month|every month",
    "quarterly|quarter|every quarter",
    "half-yearly|semi-annual|semi-annually|six-monthly",
    "yearly|annual|annually|year",
    "weekly|week",
    "at maturity|maturity|bullet|at the end",
)
PAYMENT_DAYS = Vocabulary(
    "day before|before|preceding|previous|earlier|business day before|previous business day|preceding business day",
    "day after|after|following|next|later|business day after|next business day|following business day",
)
POOL_TYPES = Vocabulary("physical|physical pool|sweep|zero balance|zero-balancing|ZBA", "notional|notional pool")
POOL_ROLES = Vocabulary("header|header account|master|master account|leader", "member|participant|sub-account")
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

FORECAST = TableSpec(
    "Forecast",
    Vocabulary(
        "Period|Date|Month|Week|Day|Quarter|Value date",
        "Cash flow|Net cash flow|Net flow|Flow|Flows|Amount|Net|Forecast",
        "Receipts|Receipt|Inflow|Inflows|Cash in",
        "Payments|Payment|Outflow|Outflows|Cash out",
        _MINIMUM,
        _ENTITY,
        _CURRENCY,
        _SCENARIO,
        _PROBABILITY,
    ),
    [["Period"], ["Cash flow", "Receipts", "Payments"]],
    incidental=(*_ACCOUNT, "Scenario", "Probability"),
    headed_from="Scenarios",
)
INSTRUMENTS = TableSpec(
    "Instruments",
    Vocabulary(
        f"{_INSTRUMENT}|Name|Facility name",
        "Type|Kind|Instrument type|Facility type|Product type",
        f"{_RATE}|Base rate",
        _MARGIN,
        "Utilisation fee|Utilization fee",
        "Floor|Base rate floor|Benchmark floor",
        "Benchmark|Reference rate|Rate index",
        "Quoted as|Quote|Quotation|Quote basis",
        _PER,
        _DAY_COUNT,
        "Tenor|Term|Tenors|Interest periods|Interest period",
        "Notice|Notice period|Notice days|Days notice|Drawdown notice",
        "Limit|Programme limit|Program limit|Credit limit|Maximum|Facility amount|Facility size|Facility limit|"
        "Commitment|Total commitment|Committed amount",
        f"Balance|{_DRAWN}|Current balance",
        "Undrawn|Undrawn amount|Unutilised|Unutilized|Headroom|Available",
        "Expiry|Expiry date|Expires|Expiration date|Termination date|Maturity|Maturity date|Final maturity",
        "Drawn under|Under facility|Parent facility|Sub-limit of|Shares limit with",
        "Committed",
        "From|First issue|Available from|Issue from",
        "Until|To|Last issue|Available until|Issue until",
        "Commitment fee|Non-utilisation fee|Non-utilization fee|Undrawn fee|Unused fee|Standby fee",
        "Drawing cost|Drawdown cost|Drawing fee|Issue cost",
        "Repayment cost|Repayment fee",
        "Fixed cost|Fixed fee|Cost per deal|Fee per deal|Deal fee|Deal cost|Ticket fee|Fixed cost per deal",
        _COUNTERPARTY,
        "Minimum ticket|Min ticket|Minimum deal|Minimum drawing|Minimum drawdown|Min drawdown",
        "Lot|Round lot|Lot size|Multiple|Multiples",
        _ENTITY,
        _CURRENCY,
        looks={
            "Limit": looks.limits,
            **dict.fromkeys(("From", "Until", "Expiry"), looks.periods),
            **dict.fromkeys(("Margin", "Commitment fee", "Drawing cost", "Repayment cost"), looks.shares),
            **dict.fromkeys(("Minimum ticket", "Lot"), looks.occasional_limits),
            "Day count": looks.one_of_these(DAY_COUNTS),
            "Rate per": looks.one_of_these(PERS),
            "Quoted as": looks.one_of_these(QUOTES),
        },
    ),
    [["Instrument"], ["Type"], ["Rate"]],
    incidental=(*_ACCOUNT, "Balance", "Undrawn", "Expiry"),
)
RATE_CHANGES = TableSpec(
    "Rate changes",
    Vocabulary(f"{_INSTRUMENT}|Benchmark", _FROM, f"New rate|{_RATE}", _ENTITY, _CURRENCY),
    [["Instrument"], ["From"], ["New rate"]],
    incidental=_ACCOUNT,
    also_keyed_by=["Benchmark"],
)
DEALS_DONE = TableSpec(
    "Deals already done",
    Vocabulary(
        _INSTRUMENT,
        f"Amount|Principal|Balance|{_DRAWN}",
        "Start|Start date|Date|From|Drawdown date|Drawing date",
        "Maturity|Maturity date|End|Final maturity|Repayment date",
        f"{_RATE}|All-in rate",
        _MARGIN,
        "Interest",
        "Interest frequency|Interest paid|Interest payable|Interest period|Payment frequency|Frequency",
        "Next interest date|Next interest|Next interest payment|Next payment date|Next payment",
        "Instalment|Installment|Instalments|Installments|Amortisation|Amortization|Principal repayment",
        "Instalment frequency|Installment frequency|Repayment frequency|Amortisation frequency|Amortization frequency",
        "Next instalment|Next installment|Next instalment date|Next installment date|Next repayment date",
        _ENTITY,
        _CURRENCY,
        looks={
            "Rate": looks.shares,
            "Interest": looks.amounts,
            **dict.fromkeys(("Start", "Maturity"), looks.periods),
            "Interest frequency": looks.one_of_these(FREQUENCIES),
        },
    ),
    [["Instrument"], ["Amount"]],
    incidental=_ACCOUNT,
)
COUNTERPARTIES = TableSpec(
    "Counterparty limits",
    Vocabulary(
        _COUNTERPARTY,
        "Deposit limit|Limit|Exposure limit|Counterparty limit|Max deposit|Maximum deposit|Investment limit",
        "Borrowing limit|Max borrowing|Maximum borrowing",
        _SHARE,
        _ENTITY,
        _CURRENCY,
        looks=dict.fromkeys(("Deposit limit", "Borrowing limit"), looks.amounts),
    ),
    [["Counterparty"], ["Deposit limit", "Borrowing limit", "Maximum share"]],
    incidental=_ACCOUNT,
)
MINIMUMS = TableSpec(
    "Minimum balances",
    Vocabulary(_FROM, "Until|To", _MINIMUM, _LIQUIDITY, _ENTITY, _CURRENCY),
    [["From"], ["Minimum balance", "Minimum liquidity"]],
    incidental=_ACCOUNT,
)
HOLIDAYS = TableSpec(
    "Holidays", Vocabulary("Holiday|Holidays|Bank holiday|Bank holidays|Holiday date", "Date"), [["Holiday"]]
)
OPENING_BALANCES = TableSpec(
    "Opening balances",
    Vocabulary(
        _ENTITY,
        _CURRENCY,
        _OPENING,
        _MINIMUM,
        _LIQUIDITY,
        "Trapped|Trapped cash|Restricted|Restricted cash|May not leave|Cannot leave",
        "Forecast sheet|Sheet",
        "Bank|Bank name",
        "Account|Account number|Account name|Bank account|IBAN",
        looks={"Minimum balance": looks.amounts, "Trapped": looks.one_of_these(YES_OR_NO)},
    ),
    [_ACCOUNT, ["Opening cash", "Minimum balance", "Minimum liquidity", "Trapped", "Forecast sheet"]],
    incidental=(*_ACCOUNT, "Bank", "Account"),
)
LOANS = TableSpec(
    "Intercompany loans",
    Vocabulary(
        "Lender|From entity|Lending entity|Lending company|From company|From",
        "Borrower|To entity|Borrowing entity|Borrowing company|To company|To",
        _CURRENCY,
        "Limit|Intercompany limit|Loan limit|Credit limit|Maximum|Max",
        _RATE,
        _PER,
        _DAY_COUNT,
        "Transfer cost|Transfer fee|Cost",
        "Outstanding|Already lent|Amount outstanding|Drawn|Balance",
        looks={"Limit": looks.limits, **dict.fromkeys(("Rate", "Transfer cost"), looks.shares)},
    ),
    [["Lender"], ["Borrower"]],
    incidental=["Currency"],
    comes_with="Entity",
)
POOLS = TableSpec(
    "Pools",
    Vocabulary(
        "Pool|Pool name|Cash pool", "Type|Kind|Pool type|Pooling", "Role", _ENTITY, _CURRENCY, _RATE, _PER, _DAY_COUNT
    ),
    [["Pool"], ["Type"], ["Entity"]],
    incidental=_ACCOUNT,
    comes_with="Entity",
    is_closed=True,
)
EXCHANGE_RATES = TableSpec(
    "Exchange rates",
    Vocabulary(
        f"Currency pair|Pair|CCY pair|{_CURRENCY}",
        "Period|Date|Month|Week|Value date|Delivery|Tenor|Maturity",
        "Exchange rate|Rate|FX rate|Mid|Mid rate|Forward rate|Forward",
        "Spot rate|Spot",
        "Forward points|Points|Swap points",
        "Spread|FX spread|Bank spread",
        "Bid",
        "Offer|Ask",
    ),
    [["Currency pair"], ["Exchange rate", "Spot rate", "Bid"]],
    incidental=["Currency pair"],
    comes_with="Currency",
    is_closed=True,
)
SCENARIOS = TableSpec(
    "Scenarios",
    Vocabulary(f"{_SCENARIO}|Case", _PROBABILITY, "Stress|Stresses|Stress test|What if"),
    [["Scenario"], ["Probability"]],
    is_closed=True,
)
PAST_ERRORS = TableSpec(
    "Past errors",
    Vocabulary(
        "Period|Date|Month|Week|Day|Past period",
        "Past forecast|Past forecasts|Was forecast",
        "Actual|Actuals|Past actual",
        "Past error|Past errors|Past forecast error|Forecast error",
        _ENTITY,
        _CURRENCY,
    ),
    [["Past forecast", "Past error"]],
    incidental=_ACCOUNT,
    is_closed=True,
)

_SELDOM = (
    "Reporting currency|Group currency|Base currency|Presentation currency",
    "Open position limit|Open position|Open position allowed",
    "Net the entities",
    "Review date|Review period|Next review",
    "Shortfall limit|CVaR limit|Shortfall CVaR limit",
    "Shortfall confidence|Confidence|Confidence level",
    "Shortfall rate",
    "Scenarios to draw|Number of draws|Draws",
    "Seed|Random seed",
)
_PLACES = Vocabulary(*(names.split("|")[0] for names in CENTRES))
SETTINGS = Vocabulary(
    _OPENING,
    _MINIMUM,
    _LIQUIDITY,
    _SHARE,
    "At the end|At end|At the end of the plan",
    "Smallest deal|Smallest deal worth doing|Minimum deal size|Minimum transfer",
    "Periods per year",
    "Start date",
    "End date",
    "Before the start",
    "Forecast scale",
    "Leave out",
    "Payments are marked",
    "Weekend|Weekend days",
    "Calendar|Holiday calendar|Business day calendar|Bank holiday calendar|Business centre|Business center",
    "Weekend payments|Payments at weekends|Payments on holidays|Payments on non-business days|Payment convention",
    *_SELDOM,
    looks={
        **dict.fromkeys(("Opening cash", "Minimum balance"), looks.amounts),
        "Start date": looks.later_starts,
        "End date": looks.other_ends,
        "Calendar": lambda values, scale: bool(scale.last_day) and looks.one_of_these(_PLACES)(values, scale),
        "At the end": looks.one_of_these(ENDINGS),
        "Weekend payments": looks.one_of_these(PAYMENT_DAYS),
    },
)
WIDER_TABLES = (OPENING_BALANCES, LOANS, POOLS, EXCHANGE_RATES, SCENARIOS, PAST_ERRORS)
"""Those of a group, and of a forecast that may be wrong."""
PLANNER = PlannerTables(
    FORECAST,
    INSTRUMENTS,
    (RATE_CHANGES, DEALS_DONE, COUNTERPARTIES, MINIMUMS, HOLIDAYS, *WIDER_TABLES),
    SETTINGS,
    Vocabulary(*_SELDOM).fields,
)
